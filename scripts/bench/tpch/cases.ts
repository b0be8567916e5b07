import { dirname, join } from 'node:path';
import type { Case, Contest, Rival } from '../case.ts';
import { type DataFolder, execute, MRPIPE } from '../data-folder.ts';
import { duckdb, pyspark } from '../peers.ts';
import { chainOf, generatorArguments, QUERIES, type TableFormat, tablesOf, viewsOf } from './workload.ts';

const ALL = [...QUERIES.keys()];
/** At scale 10 these have sides that are too large for a task to hold. */
const LARGE = ['q03', 'q05', 'q09', 'q18'];
/** We sum numbers where SQL sums decimals, and Spark's quotients of decimals have six places. */
const TOLERANCE = { DuckDB: 1e-9, PySpark: 1e-4 };
/** The example checks all 16 columns. This one selects the four that DuckDB reads. */
const SELECTED_Q06 = join(import.meta.dirname, '../jobs/q06-selected.ts');

export const tpchCases: Case[] = [
  ...ALL.map((query) => tpchCase('tpch', query, 1, { target: { most: query === 'q01' ? 1 : 3 } })),
  ...LARGE.map((query) => tpchCase('tpch-tenfold', query, 10)),
  tpchCase('tpch-small', 'q08', 0.02, { target: { most: 3 } }),
  tpchCase('tpch-parquet', 'q06', 1, { format: 'parquet', target: { most: 2 } }),
  tpchCase('tpch-parquet-selected', 'q06', 1, { format: 'parquet', chain: SELECTED_Q06, target: { most: 2 } }),
  ...ALL.map((query) => tpchCase('tpch-spark', query, 1, { rival: 'PySpark' })),
];

interface Settings extends Pick<Case, 'target'> {
  chain?: string;
  format?: TableFormat;
  rival?: keyof typeof TOLERANCE;
}

function tpchCase(family: string, query: string, scale: number, settings: Settings = {}): Case {
  const { chain = chainOf(query), format = 'csv', rival = 'DuckDB', target } = settings;
  const prepare = (data: DataFolder): Contest => {
    const generator = join(dirname(data.python()), 'tpchgen-cli');
    const folder = data.file(`tpch-${scale}-${format}`, (draft) =>
      execute([generator, ...generatorArguments(format, scale, draft)]),
    );
    const sql = QUERIES.get(query) as string;
    const theirs = (): Rival =>
      rival === 'DuckDB'
        ? duckdb(data, sql, viewsOf(query, folder, format))
        : pyspark(data, 'sql', sql, JSON.stringify(tablesOf(query, folder, format)));
    const inputs = tablesOf(query, folder, format).map(({ name, path }) => `${name}=${path}`);
    return {
      input: `scale ${scale}, ${format === 'csv' ? 'CSV' : 'Parquet'}`,
      ours: { command: [...MRPIPE, 'run', chain, ...inputs] },
      rivals: [theirs()],
      tolerance: TOLERANCE[rival],
    };
  };
  return {
    name: `${family}/${query}`,
    sizes: ['full'],
    target,
    prepare,
    isAveraged: format === 'csv' && scale >= 1,
  };
}
