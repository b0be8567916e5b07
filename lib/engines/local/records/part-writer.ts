import {
  appendFileSync,
  closeSync,
  createReadStream,
  createWriteStream,
  mkdirSync,
  openSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Codec, CODECS, ENCODED_CHUNK } from '../../../codecs/codecs.ts';
import { outputCodecOf } from '../../../codecs/hadoop.ts';
import { framingOf } from '../../../hadoop/fields.ts';
import { partPathOf } from '../dataflow.ts';
import { folderOf } from '../task-folder.ts';
import { type Task, TaskFault } from '../task.ts';
import { LineJoiner } from './pairs.ts';

export const LAZY_OUTPUT = 'org.apache.hadoop.mapred.lib.LazyOutputFormat';
/** Names the format that `-lazyOutput` wraps. */
export const LAZY_FORMAT = 'mapreduce.output.lazyoutputformat.outputformat';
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
    const target = partPathOf(task) + (codec ? CODECS[codec].suffix : '');
    const isLazy = records === 0 && properties['mapred.output.format.class'] === LAZY_OUTPUT;
    if (isLazy) rmSync(target, { force: true });
    else appendFileSync(plain, this.lines.take());
    if (codec && !isLazy) await compress(task, codec, plain, target);
    task.counts.addRecords(task.id.kind === 'map' ? 'Map output records' : 'Reduce output records', records);
    task.counts.engine.add('File Output Format Counters ', 'Bytes Written', isLazy ? 0 : statSync(target).size);
  }
}

async function compress(task: Task, codec: Codec, plain: string, target: string): Promise<void> {
  const { suffix, onlyStores } = CODECS[codec];
  const { encode } = await CODECS[codec].load();
  if (!encode) return bzip2(task, plain, target);
  if (onlyStores)
    task.run.workers.warn('stored', `${suffix} parts are valid, but are written here without being made smaller.`);
  const source = createReadStream(plain, { highWaterMark: ENCODED_CHUNK }).on('data', () => task.watchdog.touch());
  task.own(source);
  return pipeline(source, encode, createWriteStream(target));
}

async function bzip2(task: Task, plain: string, target: string): Promise<void> {
  const output = openSync(target, 'w');
  try {
    const [child, ending] = task.start('bzip2', ['-c', plain], { stdio: ['ignore', output, 'ignore'] });
    task.watchCpu(child);
    if ((await ending).exitCode === 0) return;
    throw new TaskFault({
      cause: 'bzip2 failed',
      advice: 'BZip2Codec output needs the bzip2 program, and room on the disk.',
    });
  } finally {
    closeSync(output);
  }
}
