import { basename } from 'node:path';
import { chunksOf, writeAll } from '../base/descriptors.ts';
import { codeOf, describeError, Failure } from '../base/errors.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';
import { OutputClosed, type TaskIo } from './io.ts';
import { runTask, type TaskSpec } from './run-task.ts';

// Scripts use their descriptors directly. A blocking write is back-pressure that works inside any loop, and unlike
// process.stdout it cannot lose its tail at exit.
const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** Runs a task as this process. The compiler of users' jobs looks for this function's name in a bundle. */
export function runScript(task: TaskSpec): void {
  const io: TaskIo = {
    name: basename(process.argv[1] ?? task.kind, '.cjs'),
    args: process.argv.slice(2),
    env: process.env,
    input: (chunkSize) => chunksOf(STDIN, chunkSize),
    resortedInput: localeMayInterleave() ? resortedStdin : undefined,
    write: writeStdout,
    log: writeStderr,
  };
  const exit = (error: unknown): never =>
    process.exit(error instanceof OutputClosed ? 0 : error instanceof Failure ? error.exitCode : 1);
  // The start is put off until the script's own module has finished, wherever in it this was called.
  setImmediate(() => void startHeartbeat().then(() => runTask(task, io).catch(exit)));
}

function writeStdout(lines: string): void {
  try {
    writeAll(STDOUT, lines);
  } catch (error) {
    throw codeOf(error) === 'EPIPE'
      ? new OutputClosed()
      : new Failure(`cannot write to stdout: ${describeError(error)}`);
  }
}

function writeStderr(line: string): void {
  try {
    writeAll(STDERR, `${line}\n`);
  } catch {
    // A failure of stderr cannot be reported anywhere.
  }
}

/** Whether a plain `sort` started from this environment may ignore case and punctuation, and so mix keys up. */
function localeMayInterleave(): boolean {
  const { LC_ALL, LC_COLLATE, LANG } = process.env;
  return !/^(C|POSIX)(\.|$)/.test(LC_ALL || LC_COLLATE || LANG || 'C');
}

async function resortedStdin(): Promise<Iterable<Buffer>> {
  // Loading child_process takes time that most tasks need not spend.
  const { sortedDescriptor } = await import('../sort/sort.ts');
  return chunksOf(sortedDescriptor(STDIN, STDERR));
}

// The heartbeat has a thread of its own, as a computing script never returns to its event loop. It reports only while
// the process uses the processor, so a script that is stuck waiting still times out.
const HEARTBEAT = `
const { writeSync } = require('node:fs');
const { workerData: pauseMs } = require('node:worker_threads');
let before = process.cpuUsage();
setInterval(() => {
  const { user, system } = process.cpuUsage(before);
  before = process.cpuUsage();
  const shareOfACore = (user + system) / 1000 / pauseMs;
  try {
    if (shareOfACore > 0.01) writeSync(2, 'reporter:status:computing\\n');
  } catch {}
}, pauseMs);`;

/** Keeps Hadoop from killing a task that is busy and silent. The local engine watches the processor itself. */
async function startHeartbeat(): Promise<void> {
  const timeoutMs = Number(process.env.mapreduce_task_timeout);
  if (!(timeoutMs > 0) || process.env[TASK_VARIABLES.engine] === 'local') return;
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(HEARTBEAT, {
    eval: true,
    workerData: Math.min(timeoutMs / 5, 60_000),
    stdout: true,
    stderr: true,
  });
  await new Promise((resolve) => worker.once('online', resolve));
  worker.unref();
}
