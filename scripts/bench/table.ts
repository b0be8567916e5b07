import { availableParallelism, cpus, totalmem, type } from 'node:os';
import type { Case, Contest } from './case.ts';
import { hold, type Outcome } from './contest.ts';
import { type DataFolder, execute } from './data-folder.ts';

export const TABLE_HEAD = [
  '| work | input | ours | our peak | fastest rival | ratio | other rivals | target |',
  '| --- | --- | ---: | ---: | --- | ---: | --- | --- |',
].join('\n');

export function tableRow(name: string, contest: Contest, { ours, rivals }: Outcome, target?: Case['target']): string {
  const [fastest, ...others] = rivals.map((rival) => `${rival.name} ${seconds(rival.wallSeconds)}`);
  const ratios = new Map(rivals.map((rival) => [rival.name, ours.wallSeconds / rival.wallSeconds]));
  const against = target?.of ?? contest.rivals?.[0]?.name ?? '';
  const ratio = ratios.get(against);
  const cells = [
    name,
    contest.input,
    seconds(ours.wallSeconds),
    `${Math.round(ours.peakBytes / 2 ** 20)} MiB`,
    fastest,
    [...ratios.values()].at(0)?.toFixed(2),
    others.join(', '),
    ratio &&
      target &&
      `${target.most} of ${against}: ${ratio.toFixed(2)}, ${ratio <= target.most ? 'met' : '**missed**'}`,
  ];
  return `| ${cells.map((cell) => cell ?? '').join(' | ')} |`;
}

export function describeMean(family: string, ratios: readonly number[]): string {
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  return `The geometric mean of the ${ratios.length} ratios of ${family} is ${mean.toFixed(2)}.`;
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

export function describePeers(data: DataFolder): string {
  const each = ['duckdb', 'polars', 'chdb'].map((name) => {
    const command = [data.python(), '-c', `import ${name}; print(${name}.__version__)`];
    const { ours: idle } = hold({ input: '', ours: { command } }, 3, data.path);
    return `${name} ${execute(command).trim()} takes ${seconds(idle.wallSeconds)}`;
  });
  return `The peers are started from Python. To start it and load them, ${each.join(', ')}.`;
}

function seconds(value: number): string {
  return `${value.toFixed(value < 0.1 ? 3 : value < 10 ? 2 : 1)} s`;
}
