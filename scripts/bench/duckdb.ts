import type { Contender } from './case.ts';
import type { DataFolder } from './data-folder.ts';

const RUN_SQL = `
import duckdb, sys
database = duckdb.connect()
database.execute("SET enable_progress_bar = false")
database.execute(sys.argv[1])`;

/** DuckDB on all cores, printing a query's rows as a result of ours is printed. No row passes through Python. */
export function duckdb(data: DataFolder, query: string): Contender & { name: string } {
  const copy = `COPY (${query}) TO '/dev/stdout' (FORMAT csv, DELIMITER '\t', HEADER false, QUOTE '', ESCAPE '')`;
  return { name: 'DuckDB', command: sqlCommand(data, copy) };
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
