import { join } from 'node:path';
import type { Rival } from './case.ts';
import type { DataFolder } from './data-folder.ts';

const RUN_SQL = `
import duckdb, sys
database = duckdb.connect()
database.execute("SET enable_progress_bar = false")
database.execute(sys.argv[1])`;

/** DuckDB on all cores, printing a query's rows as a result of ours is printed. No row passes through Python. */
export function duckdb(data: DataFolder, query: string, views: string = ''): Rival {
  const copy = `COPY (${query}) TO '/dev/stdout' (FORMAT csv, DELIMITER '\t', HEADER false, QUOTE '', ESCAPE '')`;
  return { name: 'DuckDB', command: sqlCommand(data, `${views}\n${copy}`) };
}

/** PySpark's DataFrames on all cores of this machine. */
export function pyspark(data: DataFolder, ...args: string[]): Rival {
  const script = join(import.meta.dirname, 'pyspark-queries.py');
  return { name: 'PySpark', command: [data.python('pyspark'), script, ...args] };
}

/** All three peers of a tabular job. Polars and ClickHouse find their queries by the job's name. */
export function peers(data: DataFolder, job: string, files: string[], duckdbQuery: string): Rival[] {
  const others = ['Polars', 'ClickHouse'].map((name) => ({
    name,
    command: [data.python(), join(import.meta.dirname, `${name.toLowerCase()}-queries.py`), job, ...files],
  }));
  return [duckdb(data, duckdbQuery), ...others];
}

export function sqlCommand(data: DataFolder, sql: string): string[] {
  return [data.python(), '-c', RUN_SQL, sql];
}

/** A generated file as a table. DuckDB is told the dialect and the types, so it has nothing to detect. */
export function csvTable(path: string, types: Record<string, string>): string {
  const columns = Object.entries(types).map(([name, type]) => `${sqlText(name)}: ${sqlText(type)}`);
  const dialect = `auto_detect = false, header = true, delim = ',', quote = '"', escape = '"'`;
  return `read_csv(${sqlText(path)}, ${dialect}, columns = {${columns.join(', ')}})`;
}

export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** With four decimals. */
export function measure(expression: string): string {
  return `(${expression})::DECIMAL(18, 4)`;
}
