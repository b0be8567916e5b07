import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { type Task, TaskFault } from './task.ts';

// With GNU sort's own overhead, this keeps the process well under 256 MiB.
const SORT_MEMORY = '160M';

/** Lends `consume` the lines of `files` in byte order, through the system's sort, which spills to disk. */
export async function withSorted(
  task: Task,
  files: readonly string[],
  consume: (lines: Readable) => Promise<void>,
): Promise<void> {
  // Only options that both GNU and BSD sort have.
  const [sort, ending] = task.start('sort', ['-S', SORT_MEMORY, '-T', task.run.folder, ...files], {
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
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
    // Its reader left first, and has the better story to tell.
    wasCutOff = signal === 'SIGPIPE' || /Broken pipe|Connection reset/.test(said);
    if (exitCode === 0 || wasCutOff) return;
    const cause = `sort ${signal ? `was killed by ${signal}` : `ended with exit code ${exitCode}`}`;
    const advice = /No space|quota/.test(said) ? 'Free some space, or point TMPDIR at another disk.' : undefined;
    throw new TaskFault({ cause, signal, advice, ...(said && { stderr: said }) });
  };
  await task.all(check(), consume(stdout));
  // Where we read its output ourselves and stopped early, the reader has already been judged.
  if (wasCutOff && (task.run.ownScripts || stdout.readableEnded))
    throw new TaskFault({ cause: 'sort was cut off before all its output was read' });
}
