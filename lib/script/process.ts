import { fstatSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { chunksOf, writeAll } from '../base/descriptors.ts';
import { codeOf, describeError, Failure } from '../base/errors.ts';
import { withVisibleControls } from '../base/text.ts';
import { formatNote } from '../protocol/notes.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';
import { type HostGlobals, OutputClosed, SCRIPT_HOST, type TaskIo } from './io.ts';
import { runTask, type TaskSpec } from './run-task.ts';
import { lackedVariables } from './variables.ts';

// Scripts use their descriptors directly. A blocking write is back-pressure that works inside any loop, and unlike
// process.stdout it cannot lose its tail at exit.
const [STDIN, STDOUT, STDERR] = [0, 1, 2];

const EXITED_EARLY =
  'the script exited before it had finished, so its output is not whole. To skip a row, return; to fail, throw.';
const NEVER_SETTLED =
  'the script ended before it had finished, as it awaits a promise that nothing is left to settle. Resolve or reject it.';
const STILL_RUNNING = 'the script has finished, but a timer, connection or child process keeps it running. Close that.';
const LINGERING_MS = 3000;
const LAST_WRITES_MS = 500;

let hasScript = false;

/** Runs a task as this process. */
export function runScript(task: TaskSpec): void {
  const host = (globalThis as HostGlobals)[SCRIPT_HOST];
  if (host) return host((io) => runTask(task, io));
  let hasWritten = false;
  const io: TaskIo = {
    name: basename(process.argv[1] ?? task.kind, '.cjs'),
    args: process.argv.slice(2),
    env: process.env,
    source: () => readFileSync(process.argv[1], 'utf8'),
    setVariable: (name, value) => void (process.env[name] = value),
    lackedVariables,
    input: (chunkSize) => chunksOf(STDIN, chunkSize),
    resortedInput: localeMayInterleave() ? resortedStdin : undefined,
    write(lines) {
      hasWritten = true;
      writeStdout(lines);
    },
    log: writeStderr,
    abort: (error) => fail(io, error),
  };
  if (hasScript) fail(io, new Failure('a script calls mapper() or reducer() once. Give each a file of its own.'));
  hasScript = true;

  let [isOver, isIdle] = [false, false];
  process.on('beforeExit', () => (isIdle = true));
  process.on('uncaughtException', (error) => {
    // A script that listens too has its own way with such errors.
    if (process.listenerCount('uncaughtException') === 1) fail(io, error);
  });
  process.on('exit', (code) => {
    if (code === 0 && !isOver) {
      writeStderr(`${io.name}: ${isIdle ? NEVER_SETTLED : EXITED_EARLY}`);
      process.exitCode = 1;
    } else if (code === 0) return;
    if (task.script.writes !== 'result') warnNextReducer(hasWritten);
  });
  const run = async (): Promise<void> => {
    await startHeartbeat();
    await runTask(task, io);
    isOver = true;
    if (task.endsWithWork) exitOnceIdle();
    setTimeout(() => writeStderr(`${io.name}: ${STILL_RUNNING}`), LINGERING_MS).unref();
  };
  const exit = (error: unknown): never => {
    isOver = true;
    return process.exit(error instanceof OutputClosed ? 0 : exitCodeOf(error));
  };
  // The start is put off until the script's own module has finished, wherever in it this was called.
  setImmediate(() => void run().catch(exit));
}

/** The job's own writes to a file or a socket get a moment to end, which only a process that is kept alive spends. */
function exitOnceIdle(): void {
  setTimeout(() => process.exit(), LAST_WRITES_MS).unref();
}

function fail({ name }: TaskIo, error: unknown): never {
  writeStderr(`${name}: ${describeError(error)}`);
  process.exit(exitCodeOf(error));
}

function exitCodeOf(error: unknown): number {
  return error instanceof Failure ? error.exitCode : 1;
}

/** A shell reports only the last command of a pipe, which would otherwise make a result of part of the input. */
function warnNextReducer(hasWritten: boolean): void {
  const { env } = process;
  if (env[TASK_VARIABLES.engine] || env[TASK_VARIABLES.notes] || env.mapreduce_task_id) return;
  try {
    if (hasWritten || fstatSync(STDOUT).isFIFO()) writeAll(STDOUT, formatNote({ kind: 'failed' }, 0, 0));
  } catch {
    // The output may be what failed, and the first error is already logged.
  }
}

function writeStdout(lines: Buffer): void {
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
    writeAll(STDERR, `${withVisibleControls(line, '\n\t')}\n`);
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

/** Keeps Hadoop from killing a task that is busy and silent. The local and pipe engines watch the processor. */
async function startHeartbeat(): Promise<void> {
  const timeoutMs = Number(process.env.mapreduce_task_timeout);
  if (!(timeoutMs > 0) || process.env[TASK_VARIABLES.engine] === 'local' || process.env[TASK_VARIABLES.receipts])
    return;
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
