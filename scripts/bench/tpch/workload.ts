import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as examples from '../../../examples/tpch/tables.ts';
import { packageRoot } from '../../../lib/base/package-root.ts';
import type { Dataset } from '../../../lib/input/dataset.ts';
import { csvTable, sqlText } from '../peers.ts';

// What the benchmark and the tests know of the workload that is derived from TPC-H.

export type TableFormat = 'csv' | 'parquet';

const SQL_TYPES: Record<string, string> = { integer: 'BIGINT', number: 'DECIMAL(15, 2)', date: 'DATE', text: 'STRING' };
const TABLES = Object.values(examples).filter((each) => typeof each === 'object') as Dataset[];

/** Each query's SQL by its name, from `q01` to `q22`. */
export const QUERIES = new Map(
  readFileSync(join(import.meta.dirname, 'queries.sql'), 'utf8')
    .split(/^-- (?=q\d\d$)/m)
    .slice(1)
    .map((text) => [text.slice(0, 3), text.slice(3).trim()]),
);

export function chainOf(query: string): string {
  return join(packageRoot, 'examples/tpch', `${query}.ts`);
}

export function generatorArguments(format: TableFormat, scale: number, folder: string): string[] {
  return [format, '--scale-factor', `${scale}`, '--output-dir', folder];
}

/** The tables that a query names, each with its file and its columns' SQL types. */
export function tablesOf(
  query: string,
  folder: string,
  format: TableFormat,
): { name: string; path: string; types: Record<string, string> }[] {
  return TABLES.filter(({ name }) => new RegExp(`\\b${name}\\b`).test(QUERIES.get(query) ?? '')).map(
    ({ name, fields }) => ({
      name,
      path: join(folder, `${name}.${format}`),
      types: Object.fromEntries(Object.entries(fields).map(([column, { kind }]) => [column, SQL_TYPES[kind]])),
    }),
  );
}

/** Statements that give DuckDB a view of each file that a query reads. */
export function viewsOf(query: string, folder: string, format: TableFormat): string {
  const views = tablesOf(query, folder, format).map(({ name, path, types }) => {
    const rows = format === 'csv' ? csvTable(path, types) : `read_parquet(${sqlText(path)})`;
    return `CREATE VIEW ${name} AS SELECT * FROM ${rows};`;
  });
  return views.join('\n');
}
