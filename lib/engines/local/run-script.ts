import type { ChildProcess } from 'node:child_process';
import { closeSync } from 'node:fs';
import { Readable } from 'node:stream';
import { codeOf, messageOf } from '../../base/errors.ts';
import { flagOf, integerOf } from '../../hadoop/properties.ts';
import type { Command } from '../../hadoop/step.ts';
import { findProgram } from './find-program.ts';
import { openNamedPipes } from './named-pipes.ts';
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
          limitLingering(task, child);
        }),
        readLog(task, stderr),
        typeof output === 'number' ? Promise.resolve() : drain(task, stdout, output),
      );
      task.release(child);
      const leftover = pipes?.leftover();
      task.own(leftover);
      if (leftover) await fed.countLeftover(leftover);
    };
    // With the script gone, a full pipe would never empty.
    const finished = finish().catch((error: unknown) => (stdin?.destroy(), task.stop(error)));
    await task.all(finished, input && stdin ? fed.feed(task, input, stdin) : Promise.resolve());
    fed.judge(task, role, typeof output === 'number' ? 0 : (output.records ?? 0));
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
      task.activeAt = Date.now();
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

// What a script left running can hold its output open, and by default Hadoop waits for that without limit.
function limitLingering(task: Task, child: ChildProcess): void {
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
