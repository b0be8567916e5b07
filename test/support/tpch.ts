import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { differenceBetween } from '../../scripts/bench/contest.ts';
import { duckdb } from '../../scripts/bench/peers.ts';
import { chainOf, generatorArguments, QUERIES, tablesOf, viewsOf } from '../../scripts/bench/tpch/workload.ts';
import { execute, folderWith, mrpipe } from './run.ts';

// This is about the least scale at which every query has an answer.
const SCALE = 0.02;
// We sum numbers where SQL sums decimals.
const TOLERANCE = 1e-9;

/** A folder of the eight tables. */
export function generateTables(format) {
  const folder = folderWith();
  const { status } = execute('sh', ['-c', 'python3 -c "import duckdb" && command -v tpchgen-cli']);
  if (status !== 0) throw new Error('These tests need DuckDB and tpchgen-cli. Run .ci/tpch, which installs them.');
  expect(execute('tpchgen-cli', generatorArguments(format, SCALE, folder)).status).toBe(0);
  return folder;
}

/** Runs a query's chain, expects DuckDB's answer of it, and gives what it printed. */
export function expectAnswer(query, tables, format, flags = []) {
  const inputs = tablesOf(query, tables, format).map(({ name, path }) => `${name}=${path}`);
  const ours = mrpipe(['run', chainOf(query), ...inputs, ...flags]);
  expect(ours).toMatchObject({ status: 0, stderr: expect.not.stringContaining('warning') });

  const folder = folderWith({ ours: ours.stdout });
  const { command } = duckdb({ python: () => 'python3' }, QUERIES.get(query), viewsOf(query, tables, format));
  // DuckDB opens /dev/stdout, which a pipe of the shell's allows and one of Node's does not.
  writeFileSync(join(folder, 'theirs'), execute('sh', ['-c', '"$@" | cat', 'sh', ...command]).stdout);
  expect(differenceBetween(join(folder, 'ours'), join(folder, 'theirs'), TOLERANCE)).toBeUndefined();
  return ours.stdout;
}
