import type { Readable } from 'node:stream';
import { framingOf } from '../../../protocol/fields.ts';
import { runScript, type Script } from '../run-script.ts';
import { withSorted } from '../sort.ts';
import type { Task } from '../task.ts';
import { Unpacker } from './packed-lines.ts';
import { LineCutter, LineJoiner, type PairSink } from './pairs.ts';

export interface SortedScript extends Pick<Script, 'role' | 'command'> {
  /** Of packed lines. */
  files: string[];
  output: PairSink;
  onGroup?: Unpacker['onGroup'];
}

/** Runs a reducer or a combiner, which Hadoop frames alike, and counts what it read and wrote. */
export async function runSortedScript(
  task: Task,
  { role, command, files, output, onGroup }: SortedScript,
): Promise<{ groups: number; read: number; written: number }> {
  const { mapOutput, reduceInput, reduceOutput } = framingOf(task.run.step);
  const joiner = new LineJoiner(reduceInput, !mapOutput.keyOnly);
  const unpacker = new Unpacker(joiner);
  const cutter = new LineCutter(reduceOutput, output);
  if (onGroup) unpacker.onGroup = onGroup;
  async function* linesOf(sorted: Readable): AsyncIterable<Buffer> {
    for await (const chunk of sorted as AsyncIterable<Buffer>) {
      unpacker.write(chunk);
      if (role === 'reducer') task.bytesDone += chunk.length;
      if (joiner.lines.length > 0) yield joiner.lines.take();
    }
  }
  await withSorted(task, files, (sorted) => runScript(task, { role, command, input: linesOf(sorted), output: cutter }));
  return { groups: unpacker.groups, read: unpacker.records, written: cutter.records };
}
