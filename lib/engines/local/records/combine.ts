import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { framingOf } from '../../../hadoop/fields.ts';
import { mapOutputTypeOf, printedType, shufflesLineEnds } from '../../../hadoop/formats.ts';
import { hashBytes } from '../../../hadoop/partitioners.ts';
import { integerOf } from '../../../hadoop/properties.ts';
import type { ShuffleFiles } from '../dataflow.ts';
import { folderOf } from '../task-folder.ts';
import { type Task, TaskFault } from '../task.ts';
import { keyOrderOf, UNCOMBINED } from './map-output.ts';
import { Packer } from './packer.ts';
import { reduce } from './reduce.ts';
import { tieWriterOf } from './ties.ts';

const SEEN_BITS = 23;

/** One map task's spills, and the runs of its combiner over them. */
export class Spills {
  private readonly task: Task;
  private readonly shuffle: ShuffleFiles;
  private readonly byPartition = new Map<number, Set<string>>();
  private count = 0;

  constructor(task: Task, shuffle: ShuffleFiles) {
    this.task = task;
    this.shuffle = shuffle;
  }

  fileOf(spill: number, partition: number): string {
    if (spill === UNCOMBINED) return this.shuffle.fileFor(this.task, partition);
    mkdirSync(folderOf(this.task), { recursive: true });
    const file = join(folderOf(this.task), `spill-${spill}-${partition}`);
    this.byPartition.set(partition, (this.byPartition.get(partition) ?? new Set<string>()).add(file));
    this.count = Math.max(this.count, spill);
    return file;
  }

  /** As on Hadoop, the combiner runs on each partition of each spill, and again on their merge if spills are many. */
  async combine(): Promise<void> {
    const { task, shuffle } = this;
    const { step, variation } = task.run;
    const combinesMerge = variation
      ? variation.combining === 'unevenly'
      : this.count >= integerOf(step.properties, 'mapreduce.map.combine.minspills', 3);
    const merged = join(folderOf(task), 'merged');
    for (const [partition, files] of this.byPartition) {
      const shuffled = (): string => shuffle.fileFor(task, partition);
      for (const file of files) await combineFile(task, file, combinesMerge ? () => merged : shuffled);
      if (existsSync(merged)) await combineFile(task, merged, shuffled);
    }
  }
}

async function combineFile(task: Task, file: string, target: () => string): Promise<void> {
  const { step } = task.run;
  const changesType =
    step.combiner && printedType(step.properties, 'reduce.output').join() !== mapOutputTypeOf(step).join();
  const inHex = shufflesLineEnds(step);
  const tie = tieWriterOf(task, true);
  const packer = new Packer({
    order: keyOrderOf(task),
    tie,
    bucketOf: () => 0,
    fileOf: target,
    isCombined: true,
    inHex,
  });
  // One bit for each input key's hash bounds the memory. A collision can lose a warning, but never cause a false one.
  const seen = new Uint8Array(2 ** (SEEN_BITS - 3));
  const bitOf = (bytes: Buffer, start: number, end: number): number =>
    Math.imul(hashBytes(bytes, start, end), 0x9e3779b1) >>> (32 - SEEN_BITS);
  let hasWarned = false;
  let written = 0;
  const { records } = await reduce(task, {
    role: 'combiner',
    files: [file],
    onGroup(bytes, start, end) {
      const bit = bitOf(bytes, start, end);
      seen[bit >> 3] |= 1 << (bit & 7);
    },
    output: {
      add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
        if (changesType) throw wrongValueClass();
        const bit = bitOf(bytes, keyStart, keyEnd);
        if (!hasWarned && (seen[bit >> 3] & (1 << (bit & 7))) === 0) {
          hasWarned = true;
          warnOfNewKey(task, bytes.toString('utf8', keyStart, Math.min(keyEnd, keyStart + 80)));
        }
        written++;
        packer.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
      },
      end: () => packer.end(),
    },
  });
  task.counts.addRecords('Combine input records', records);
  task.counts.addRecords('Combine output records', written);
  rmSync(file);
}

function warnOfNewKey({ run }: Task, key: string): void {
  // Our own scripts pass notes on under keys of their own.
  if (run.ownScripts && key.startsWith('\x01')) return;
  const { mapOutput, reduceOutput } = framingOf(run.step);
  const advice =
    mapOutput.keyFields === reduceOutput.keyFields && mapOutput.separator.equals(reduceOutput.separator)
      ? 'A combiner must keep its keys.'
      : "Its output is cut like a reducer's, so set stream.num.reduce.output.key.fields and stream.reduce.output.field.separator as for the mapper.";
  run.workers.warn(
    'combiner keys',
    `the combiner changes keys: it wrote ${JSON.stringify(key)}, which it was not given. Hadoop does not sort or partition ` +
      `its output again, so groups may split or reach the wrong reducer. ${advice}`,
  );
}

function wrongValueClass(): TaskFault {
  return new TaskFault({
    cause:
      "wrong value class: the combiner's output is cut like a reducer's, which gives pairs of another type than the mapper's",
    advice: 'Leave out the combiner, or give stream.reduce.output the same form as stream.map.output.',
  });
}
