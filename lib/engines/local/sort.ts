import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { sortMemory } from '../../process/limits.ts';
import { sortArguments, sortEnvironment } from '../../sort/sort.ts';
import { type Task, TaskFault } from './task.ts';

const MOST_MEMORY = 160 << 20;

/** Gives `consume` the lines of `files` in byte order. The sort is a process of the task, and is stopped with it. */
export async function withSorted(
  task: Task,
  files: readonly string[],
  consume: (lines: Readable) => Promise<void>,
): Promise<void> {
  const megabytes = sortMemory(task.run.workers.parallel, MOST_MEMORY) >> 20;
  const [sort, ending] = task.start('sort', sortArguments({ megabytes, spillFolder: task.run.folder, files }), {
    env: sortEnvironment(),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  task.watchCpu(sort);
  const { stdout, stderr } = sort;
  if (!sort.pid || !stdout || !stderr) {
    const cause = `sort could not be started (${(await ending).error?.message})`;
    throw new TaskFault({ cause, advice: 'The local engine needs the sort program on the PATH.' });
  }
  let wasCutOff = false;
  const check = async (): Promise<void> => {
    const [{ exitCode, signal }, said] = await Promise.all([ending, text(stderr)]);
    task.release(sort);
    // A broken pipe means that the reader ended first, and the reader's own failure is the one to report.
    wasCutOff = signal === 'SIGPIPE' || /Broken pipe|Connection reset/.test(said);
    if (exitCode === 0 || wasCutOff) return;
    const cause = `sort ${signal ? `was killed by ${signal}` : `ended with exit code ${exitCode}`}`;
    const advice = /No space|quota/.test(said) ? 'Free some space, or point TMPDIR at another disk.' : undefined;
    throw new TaskFault({ cause, signal, advice, ...(said && { stderr: said }) });
  };
  await task.all(check(), consume(stdout));
  // A user's reducer may stop reading early, and its exit code has been checked. Any other cut-off lost records.
  if (wasCutOff && (task.run.ownScripts || stdout.readableEnded))
    throw new TaskFault({ cause: 'sort was cut off before all its output was read' });
}
