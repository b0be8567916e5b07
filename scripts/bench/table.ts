import { availableParallelism, cpus, totalmem, type } from 'node:os';
import type { Contest } from './case.ts';
import { hold, type Outcome } from './contest.ts';
import { type DataFolder, execute } from './data-folder.ts';
import { duckdb } from './duckdb.ts';

export const TABLE_HEAD = [
  '| work | input | ours | rival | its time | ratio | target | our CPU | its CPU | our peak |',
  '| --- | --- | ---: | --- | ---: | ---: | --- | ---: | ---: | ---: |',
].join('\n');

export function tableRow(name: string, contest: Contest, { ours, rival }: Outcome, target?: number): string {
  const ratio = rival && ours.wallSeconds / rival.wallSeconds;
  const cells = [
    name,
    contest.input,
    seconds(ours.wallSeconds),
    contest.rival?.name,
    rival && seconds(rival.wallSeconds),
    ratio?.toFixed(2),
    ratio && target && `${target}, ${ratio <= target ? 'met' : '**missed**'}`,
    seconds(ours.cpuSeconds),
    rival && seconds(rival.cpuSeconds),
    `${Math.round(ours.peakBytes / 2 ** 20)} MiB`,
  ];
  return `| ${cells.map((cell) => cell ?? '').join(' | ')} |`;
}

/** What a reader needs to weigh the table. */
export function describeMethod(runs: number): string {
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const rounds = runs > 0 ? `The median of ${runs} after one to warm up` : 'A single run with no warm-up';
  return (
    `${machine}, ${type()}, Node ${process.versions.node}. ${rounds}: whole processes, turn about, with their ` +
    'answers compared. The peak is the resident size of our largest process.'
  );
}

export function describeDuckdb(data: DataFolder): string {
  const version = execute([data.python(), '-c', 'import duckdb; print(duckdb.__version__)']).trim();
  const { ours: idle } = hold({ input: '', ours: duckdb(data, 'SELECT 1') }, 5, data.path);
  return `DuckDB ${version} is started from Python. That takes ${seconds(idle.wallSeconds)} of each of its times.`;
}

function seconds(value: number): string {
  return `${value.toFixed(value < 0.1 ? 3 : value < 10 ? 2 : 1)} s`;
}
