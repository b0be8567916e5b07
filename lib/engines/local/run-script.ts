import type { ChildProcess } from 'node:child_process';
import { chmodSync, closeSync, constants, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { codeOf, messageOf } from '../../base/errors.ts';
import { foldersOnPath, isFileWith } from '../../base/files.ts';
import { flagOf, integerOf } from '../../hadoop/properties.ts';
import { watchMemory } from './memory-limit.ts';
import { openNamedPipes } from './named-pipes.ts';
import { isRecorded, type RecordedScript, Recording } from './recorder.ts';
import { ScriptInput } from './script-input.ts';
import { prepareTask } from './task-folder.ts';
import { type Ending, type Task, TaskFault } from './task.ts';

/** Takes what a script prints. */
export interface Sink {
  write(chunk: Buffer): void | Promise<void>;
  end(): void | Promise<void>;
  /** How many lines it has taken, if it counts them. */
  readonly records?: number;
}

export interface Script extends RecordedScript {
  /** Another process's stdout is handed over as it is. With none, the script opens its input itself. */
  input?: AsyncIterable<Buffer> | Readable;
  /** A file descriptor is handed over as it is. */
  output: Sink | number;
}

const START_ADVICE: Record<string, string> = {
  ENOENT: 'The program on its #! line does not exist. Check that line, and that it does not end in CRLF.',
  EACCES: 'Make it executable.',
  E2BIG: 'Its environment is too large. Try -D stream.jobconf.truncate.limit=20000.',
};

/** Runs one process of a task to its end, in the task's folder and environment. */
export async function runScript(task: Task, script: Script): Promise<void> {
  const { run } = task.run.workers;
  if (!isRecorded(run)) return runProcess(task, script);
  const recording = new Recording(run, task, script);
  try {
    await runProcess(task, { ...script, input: script.input && recording.copying(script.input) }, recording);
  } catch (error) {
    recording.keep();
    throw error;
  }
  recording.discard();
}

async function runProcess(task: Task, script: Script, recording?: Recording): Promise<void> {
  const { role, input, output } = script;
  const pipes = task.run.ownScripts ? undefined : openNamedPipes(task);
  task.own(pipes?.stdin, pipes?.stdout, pipes?.stderr);
  try {
    const [child, ending] = start(task, script, pipes?.childEnds);
    const { stdin, stdout, stderr } = pipes ?? child;
    if (task.run.ownScripts) task.watchCpu(child);
    watchMemory(task, child, role);
    if (!stdin) task.watchReading(child);
    if (input instanceof Readable) input.destroy();
    const fed = new ScriptInput();
    const finish = async (): Promise<void> => {
      await task.all(
        ending.then((how) => {
          checkEnding(task, script, how);
          applyJoinDelay(task, child);
        }),
        readLog(task, stderr, recording),
        typeof output === 'number' ? Promise.resolve() : drain(task, stdout, output),
      );
      task.release(child);
      const leftover = pipes?.leftover();
      task.own(leftover);
      if (leftover) await fed.countLeftover(leftover);
    };
    // Closing stdin ends a write that would otherwise wait for ever on a script that has gone.
    const finished = finish().catch((error: unknown) => (stdin?.destroy(), task.stop(error)));
    await task.all(finished, input && stdin ? fed.feed(task, input, stdin, pipes) : Promise.resolve());
    fed.checkDrained(task, role, typeof output === 'number' ? 0 : (output.records ?? 0));
  } finally {
    pipes?.close();
  }
}

/** Passes chunks to a sink, with no process between. */
export async function drain(task: Task, chunks: AsyncIterable<Buffer> | null, sink: Sink): Promise<void> {
  for await (const chunk of chunks ?? []) {
    task.touch();
    await sink.write(chunk);
  }
  task.touch();
  await sink.end();
}

function start(task: Task, script: Script, childEnds: number[] | undefined): [ChildProcess, Promise<Ending>] {
  const { role, command, input, output } = script;
  try {
    const { cwd, env } = prepareTask(task);
    const program = findProgram(command[0], cwd);
    if (!program) {
      throw new TaskFault({
        cause: `the ${role} "${command[0]}" is neither in the task's folder nor on the PATH`,
        advice: 'A script of your own must be shipped, with -files.',
      });
    }
    if (task.run.step.workingFolder && !isAbsolute(command[0])) makeExecutable(resolve(cwd, command[0]));
    const stdin = input instanceof Readable ? input : input ? 'pipe' : 'ignore';
    const stdout = typeof output === 'number' ? output : 'pipe';
    return task.start(program, command.slice(1), { cwd, env, stdio: childEnds ?? [stdin, stdout, 'pipe'] });
  } catch (error) {
    throw codeOf(error) === 'E2BIG' ? cannotStart(script, error) : error;
  } finally {
    childEnds?.forEach((fd) => closeSync(fd));
  }
}

async function readLog(task: Task, stderr: Readable | null, recording?: Recording): Promise<void> {
  try {
    for await (const chunk of stderr ?? []) {
      task.watchdog.touch();
      recording?.log.write(chunk as Buffer);
      task.reports.log.write(chunk as Buffer);
    }
  } finally {
    task.reports.log.flush();
  }
}

function checkEnding(task: Task, script: Script, { exitCode, signal, error }: Ending): void {
  if (error) throw cannotStart(script, error);
  if (exitCode === 0 || task.error) return;
  const cause = `the ${script.role} ${signal ? `was killed by ${signal}` : `ended with exit code ${exitCode}`}`;
  const tolerance = 'stream.non.zero.exit.is.failure';
  if (flagOf(task.run.step.properties, tolerance, true)) throw new TaskFault({ cause, exitCode, signal }, true);
  task.run.workers.warn(cause, `${cause}, which ${tolerance}=false lets pass.`);
}

// A script's background process can hold its output open. Hadoop waits for it without limit unless this delay is set.
function applyJoinDelay(task: Task, child: ChildProcess): void {
  const delay = integerOf(task.run.step.properties, 'stream.joindelay.milli', 0);
  if (delay > 0) setTimeout(() => task.release(child), delay).unref();
}

function cannotStart({ role, command }: Script, error: unknown): TaskFault {
  const code = codeOf(error) ?? messageOf(error);
  return new TaskFault({
    cause: `the ${role} "${command[0]}" could not be started (${code})`,
    advice: START_ADVICE[code],
  });
}

/** Finds a program as Hadoop does: in the working directory first, and then on the engine's PATH, not the script's. */
export function findProgram(name: string, cwd: string): string | undefined {
  const folders = isAbsolute(name) ? [cwd] : [cwd, ...foldersOnPath()];
  return folders.map((folder) => resolve(cwd, folder, name)).find((path) => isFileWith(constants.R_OK, path));
}

// Hadoop does this to a program in the working folder, so scripts that were written for local mode count on it.
function makeExecutable(path: string): void {
  if (isFileWith(constants.R_OK, path) && (statSync(path).mode & 0o100) === 0)
    chmodSync(path, statSync(path).mode | 0o111);
}
