import { appendFileSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { framingOf } from '../../../hadoop/fields.ts';
import { outputCodecOf } from '../codecs.ts';
import { partPathOf } from '../dataflow.ts';
import { folderOf } from '../task-folder.ts';
import type { Task } from '../task.ts';
import { LineJoiner } from './pairs.ts';

export const LAZY_OUTPUT = 'org.apache.hadoop.mapred.lib.LazyOutputFormat';
const BUFFERED = 256 << 10;

/** Writes a task's part file, as TextOutputFormat does. */
export class PartWriter extends LineJoiner {
  private readonly task: Task;
  private readonly plain: string;
  private records = 0;

  constructor(task: Task, keyOnly: boolean) {
    super({ separator: framingOf(task.run.step).partSeparator, keyOnly });
    this.task = task;
    this.plain = outputCodecOf(task.run.step.properties) ? join(folderOf(task), 'part') : partPathOf(task);
    mkdirSync(folderOf(task), { recursive: true });
    // An earlier attempt may have left one.
    rmSync(this.plain, { force: true });
  }

  override add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    super.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    this.records++;
    if (this.lines.length > BUFFERED) appendFileSync(this.plain, this.lines.take());
  }

  override async end(): Promise<void> {
    const { task, plain, records } = this;
    const { properties } = task.run.step;
    const codec = outputCodecOf(properties);
    const target = partPathOf(task) + (codec ?? '');
    const isLazy = records === 0 && properties['mapred.output.format.class'] === LAZY_OUTPUT;
    if (isLazy) rmSync(target, { force: true });
    else appendFileSync(plain, this.lines.take());
    if (codec && !isLazy) await (await import('./compress.ts')).compress(task, codec, plain, target);
    task.counts.addRecords(task.id.kind === 'map' ? 'Map output records' : 'Reduce output records', records);
    task.counts.engine.add('File Output Format Counters ', 'Bytes Written', isLazy ? 0 : statSync(target).size);
  }
}
