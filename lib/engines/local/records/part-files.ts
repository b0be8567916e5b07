// What the writers of text parts and of sequence files share.
import type { SpawnOptions } from 'node:child_process';
import { statSync } from 'node:fs';
import { type Codec, CODECS } from '../../../codecs/codecs.ts';
import { LAZY_OUTPUT } from '../../../hadoop/formats.ts';
import { type Task, TaskFault } from '../task.ts';

/** How many bytes a writer gathers before it writes them. */
export const BUFFERED = 256 << 10;

/** Completes a part and counts it. With `-lazyOutput`, one that has no records is not written. */
export async function finishPart(task: Task, path: string, records: number, write: () => Promise<void>): Promise<void> {
  const isLeftOut = records === 0 && task.run.step.properties['mapred.output.format.class'] === LAZY_OUTPUT;
  if (!isLeftOut) await write();
  countOutput(task, records);
  task.counts.engine.add('File Output Format Counters ', 'Bytes Written', isLeftOut ? 0 : statSync(path).size);
}

export function countOutput({ counts, id }: Task, records: number): void {
  counts.addRecords(id.kind === 'map' ? 'Map output records' : 'Reduce output records', records);
}

export function warnOfStoring({ run }: Task, codec: Codec): void {
  run.workers.warn(
    'stored',
    `${CODECS[codec].suffix} parts are valid, but are written here without being made smaller.`,
  );
}

export async function runBzip2(task: Task, args: string[], options: SpawnOptions): Promise<void> {
  const [child, ending] = task.start('bzip2', args, options);
  task.watchCpu(child);
  const { exitCode } = await ending;
  task.release(child);
  if (exitCode === 0) return;
  throw new TaskFault({
    cause: 'bzip2 failed',
    advice: 'BZip2Codec output needs the bzip2 program, and room on the disk.',
  });
}
