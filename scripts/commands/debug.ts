import { resolve } from 'node:path';
import { runAgain } from '../../lib/check/debug/again.ts';
import { debugFailure, type DebugFolder, type DebugOptions } from '../../lib/check/debug/debug.ts';
import { checkFolder, taskIn } from '../../lib/check/debug/folder.ts';
import type { SavedTask } from '../../lib/check/debug/saved-task.ts';
import type { Run } from '../../lib/engines/engine.ts';
import type { RecordedRun } from '../../lib/engines/local/recorder.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { TaskFailed } from '../../lib/engines/task-failure.ts';
import { launch } from '../../lib/launch/launch.ts';
import { exitFromStatus } from '../../lib/process/child.ts';
import { openSandbox } from '../../lib/sandbox/sandbox.ts';
import { publishStreaming } from '../../lib/streaming/run-streaming.ts';
import { interruptible } from '../interruptible.ts';
import { say, terminalProgress } from '../progress.ts';
import { parseRequest } from '../run-request.ts';
import { writeStdout } from '../stdout.ts';
import { asksForHelp, unpublishedJobOf, wrappedCommandOf } from '../wrapped-job.ts';

const USAGE = `mrpipe debug [--output DIR] streaming FLAGS
mrpipe debug [--output DIR] run JOB [DATASET=]FILE... [OPTIONS]

Runs a job on this machine, and publishes no result. If a task fails, it finds the fewest consecutive records on which
the script fails in the same way, shows them, and exits with 1.

  --output DIR    gets those records as "input", and a run.sh that runs the script on them (default mrpipe-debug)`;

/** A job that is ready to run with no output. */
interface Subject extends Omit<DebugOptions, 'folder'> {
  run(): Promise<unknown>;
}

export async function main(args: string[]): Promise<number> {
  if (args[0] === 'again' && args.length > 1) return again(args[1], args.slice(2));
  const { name, words } = takeOutput(args);
  if (asksForHelp(words)) {
    console.log(USAGE);
    return 0;
  }
  const [command, ...rest] = wrappedCommandOf('debug', words);
  const folder: DebugFolder = { path: resolve(name), name, flag: `--output DIR before "${command}"` };
  checkFolder(folder.path, folder.name, folder.flag);
  const progress = terminalProgress();
  const report = await interruptible((signal) =>
    withRun({ signal, progress }, async (plain) => {
      const run: RecordedRun = { ...plain, failedScripts: [] };
      const subject = await (command === 'run' ? jobSubject(rest, run) : streamingSubject(rest, run));
      try {
        await subject.run();
        return undefined;
      } catch (error) {
        if (!(error instanceof TaskFailed)) throw error;
        return debugFailure(error, run, { ...subject, folder: () => folder });
      }
    }).finally(() => progress.clear()),
  );
  await writeStdout([`${report ?? 'The job succeeded, so there is no failure to search.'}\n`]);
  return report === undefined ? 0 : 1;
}

// After the subcommand, --output is the job's own.
function takeOutput(args: string[]): { name: string; words: string[] } {
  const [first = '', ...rest] = args;
  if (first.startsWith('--output=')) return { name: first.slice('--output='.length), words: rest };
  if (first === '--output') return { name: rest[0] ?? '', words: rest.slice(1) };
  return { name: 'mrpipe-debug', words: args };
}

/** A chain's built scripts read records as text, and keep their names when a mend adds a verb. */
function builtRequestOf(args: string[]): ReturnType<typeof parseRequest> {
  return parseRequest(args, 'mrpipe debug run', 'built');
}

async function jobSubject(args: string[], run: Run): Promise<Subject> {
  const request = await builtRequestOf(args);
  if (request.engine !== 'local') run.progress.say(`debug runs the job on the local engine, not on ${request.engine}.`);
  return {
    job: { cwd: process.cwd(), args, scriptsFolder: request.scriptsFolder },
    datasets: request.job.inputs,
    run: () => launch({ ...request, engine: 'local', output: undefined, overwrite: false, checkpoint: undefined }, run),
  };
}

async function streamingSubject(args: string[], run: Run): Promise<Subject> {
  const job = await unpublishedJobOf(args, run);
  // The search runs the script again in any case, and a retry that passed or an allowed loss would hide the failure.
  for (const kind of ['map', 'reduce']) {
    job.step.properties[`mapreduce.${kind}.maxattempts`] = '1';
    job.step.properties[`mapreduce.${kind}.failures.maxpercent`] = '0';
  }
  return { shipped: job.step, run: () => publishStreaming(job, run) };
}

/** What a folder's run.sh calls. */
function again(name: string, before: string[]): Promise<number> {
  const folder = resolve(name);
  const task = taskIn<SavedTask>(folder);
  return withRun({ signal: new AbortController().signal }, async (run) => {
    const { job, sandbox } = task;
    const request = job && (await compileAgain(job.cwd, job.args));
    const home = sandbox && openSandbox(run.scratch, { hdfs: sandbox.root, local: sandbox.local }).home;
    const status = await runAgain(folder, task, before, { ...request, home }, run);
    // A shell would say this, but sees only that this process exited.
    const { signal } = exitFromStatus(status);
    if (signal) say(`mrpipe: the script was killed by ${signal}.`);
    return status;
  });
}

async function compileAgain(cwd: string, args: string[]): ReturnType<typeof parseRequest> {
  const here = process.cwd();
  process.chdir(cwd);
  try {
    return await builtRequestOf(args);
  } finally {
    process.chdir(here);
  }
}
