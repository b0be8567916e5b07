import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, Failure, UsageError } from '../lib/base/errors.ts';
import { nearest } from '../lib/base/nearest.ts';
import { checkPlatform } from '../lib/base/platform.ts';
import { packageRoot } from '../lib/base/package-root.ts';
import { say } from './progress.ts';

interface Subcommand {
  summary: string;
  load(): Promise<{ main(args: string[]): Promise<number | void> }>;
}

// Each is loaded only when it is called, so that no command waits for another's dependencies.
const SUBCOMMANDS = new Map<string, Subcommand>([
  [
    'inspect',
    { summary: 'show what a file holds, and a dataset that reads it', load: () => import('./commands/inspect.ts') },
  ],
  ['run', { summary: 'run a job', load: () => import('./commands/run.ts') }],
  ['explain', { summary: 'print what run would do, ready to paste', load: () => import('./commands/explain.ts') }],
  ['list', { summary: 'list the jobs, with inputs, options and columns', load: () => import('./commands/list.ts') }],
  ['check', { summary: 'compare golden cases with their expected output', load: () => import('./commands/check.ts') }],
  ['streaming', { summary: "run Hadoop streaming's command line here", load: () => import('./commands/streaming.ts') }],
  [
    'sandbox',
    {
      summary: "run a script that calls Hadoop's commands, with no Hadoop",
      load: () => import('./commands/sandbox.ts'),
    },
  ],
  ['shake', { summary: 'say whether a result depends on how it was run', load: () => import('./commands/shake.ts') }],
  ['debug', { summary: 'find the records on which a task fails', load: () => import('./commands/debug.ts') }],
  ['new', { summary: 'start a job of your own', load: () => import('./commands/new.ts') }],
  ['build', { summary: "write your job's standalone scripts", load: () => import('./commands/build.ts') }],
  ['generate', { summary: 'write seeded, realistic data', load: () => import('./commands/generate.ts') }],
  ['ingest', { summary: 'turn messy files into one clean dataset', load: () => import('./commands/ingest.ts') }],
  [
    'export',
    {
      summary: 'turn a result into CSV, JSON, Parquet, MongoDB or Grafana',
      load: () => import('./commands/export.ts'),
    },
  ],
  ['report', { summary: 'turn results into an HTML page', load: () => import('./commands/report.ts') }],
  ['cluster', { summary: 'start, inspect or stop the Docker cluster', load: () => import('./commands/cluster.ts') }],
]);

/** Runs the command that these words name, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  // A reader of stderr that goes away is no reason to abandon a run.
  process.stderr.on('error', () => {});
  try {
    return (await dispatch(args)) ?? 0;
  } catch (error) {
    say(`mrpipe: ${describeError(error)}`);
    return error instanceof Failure ? error.exitCode : 1;
  }
}

async function dispatch([name, ...args]: string[]): Promise<number | void> {
  checkPlatform();
  if (name === undefined) throw new UsageError(`a command is needed.\n\n${usage()}`);
  if (name === 'help' && args.length > 0) return dispatch([args[0], '--help']);
  if (['help', '--help', '-h'].includes(name)) return console.log(usage());
  if (['--version', '-v'].includes(name)) return console.log(version());
  const subcommand = SUBCOMMANDS.get(name);
  if (!subcommand) {
    throw new UsageError(`there is no command "${name}".${nearest(name, [...SUBCOMMANDS.keys()])} See mrpipe --help.`);
  }
  return (await subcommand.load()).main(args);
}

function usage(): string {
  const rows = [...SUBCOMMANDS].map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`);
  return ['Usage: mrpipe COMMAND ...', '', ...rows, '', 'mrpipe COMMAND --help gives its options.'].join('\n');
}

function version(): string {
  return (JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string }).version;
}
