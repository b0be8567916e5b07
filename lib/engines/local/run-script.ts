import type { ChildProcess } from 'node:child_process';
import { chmodSync, closeSync, constants, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { Readable, type Writable } from 'node:stream';
import { codeOf, messageOf } from '../../base/errors.ts';
import { foldersOnPath, isFileWith } from '../../base/files.ts';
import { flagOf, integerOf } from '../../hadoop/properties.ts';
import type { Command } from '../../hadoop/step.ts';
import { openNamedPipes } from './named-pipes.ts';
import { prepareTask } from './task-folder.ts';
import { type Ending, type Task, TaskFault } from './task.ts';

// Hadoop writes through a buffer into a pipe, and ignores an error in its last flush.
const HADOOP_BUFFER = 128 << 10;
const PIPE_SIZE = 64 << 10;

/** Takes what a script prints. */
export interface Sink {
  write(chunk: Buffer): void | Promise<void>;
  end(): void | Promise<void>;
  /** How many lines it has taken, if it counts them. */
  readonly records?: number;
}

export interface Script {
  role: 'mapper' | 'combiner' | 'reducer';
  command: Command;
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
  const { role, input, output } = script;
  const pipes = task.run.ownScripts ? undefined : openNamedPipes(task);
  task.own(pipes?.stdin, pipes?.stdout, pipes?.stderr);
  try {
    const [child, ending] = start(task, script, pipes?.childEnds);
    const { stdin, stdout, stderr } = pipes ?? child;
    if (task.run.ownScripts) task.watchCpu(child);
    if (!stdin) task.watchReading(child);
    if (input instanceof Readable) input.destroy();
    const fed = new ScriptInput();
    const finish = async (): Promise<void> => {
      await task.all(
        ending.then((how) => {
          checkEnding(task, script, how);
          applyJoinDelay(task, child);
        }),
        readLog(task, stderr),
        typeof output === 'number' ? Promise.resolve() : drain(task, stdout, output),
      );
      task.release(child);
      const leftover = pipes?.leftover();
      task.own(leftover);
      if (leftover) await fed.countLeftover(leftover);
    };
    // Closing stdin ends a write that would otherwise wait for ever on a script that has gone.
    const finished = finish().catch((error: unknown) => (stdin?.destroy(), task.stop(error)));
    await task.all(finished, input && stdin ? fed.feed(task, input, stdin) : Promise.resolve());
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

async function readLog(task: Task, stderr: Readable | null): Promise<void> {
  try {
    for await (const chunk of stderr ?? []) {
      task.watchdog.touch();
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

/** Feeds a script. If the script exits before it has read everything, this fails the task only where Hadoop would. */
class ScriptInput {
  private total = 0;
  private unread = 0;

  async feed(task: Task, chunks: AsyncIterable<Buffer>, stdin: Writable): Promise<void> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += HADOOP_BUFFER) {
        task.touch();
        const block = chunk.subarray(at, at + HADOOP_BUFFER);
        this.total += block.length;
        // Each write is awaited, since the next chunk may reuse this one's memory.
        if (await new Promise((resolve) => stdin.write(block, resolve))) this.unread += block.length;
      }
      if (this.unread > HADOOP_BUFFER + PIPE_SIZE) break;
    }
    stdin.destroy();
  }

  async countLeftover(leftover: Readable): Promise<void> {
    for await (const chunk of leftover) this.unread += (chunk as Buffer).length;
  }

  checkDrained(task: Task, role: string, recordsEmitted: number): void {
    if (this.unread === 0) return;
    const enough = integerOf(task.run.step.properties, 'stream.minRecWrittenToEnableSkip_', Infinity);
    if (role === 'mapper' && recordsEmitted >= enough) return;
    const advice = 'Read stdin to its end, for example with `cat >/dev/null`.';
    if (this.total > HADOOP_BUFFER && this.unread > PIPE_SIZE + (this.total % HADOOP_BUFFER)) {
      throw new TaskFault({ cause: `the ${role} exited before reading all its input (broken pipe)`, advice });
    }
    task.run.workers.warn(
      `undrained ${role}`,
      `the ${role} exited before reading all its input. Hadoop allows that on small input, and fails the task on more than 128 KiB. ${advice}`,
    );
  }
}

/** Finds a program as Hadoop does: in the working directory first, and then on the engine's PATH, not the script's. */
function findProgram(name: string, cwd: string): string | undefined {
  const folders = isAbsolute(name) ? [cwd] : [cwd, ...foldersOnPath()];
  return folders.map((folder) => resolve(cwd, folder, name)).find((path) => isFileWith(constants.R_OK, path));
}

// Hadoop does this to a program in the working folder, so scripts that were written for local mode count on it.
function makeExecutable(path: string): void {
  if (isFileWith(constants.R_OK, path) && (statSync(path).mode & 0o100) === 0)
    chmodSync(path, statSync(path).mode | 0o111);
}
