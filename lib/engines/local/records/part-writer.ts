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
import { LAZY_FORMAT, LAZY_OUTPUT, NULL_OUTPUT, type PairType } from '../../../hadoop/formats.ts';
import { stringOf } from '../../../hadoop/writables.ts';
import { partPathOf } from '../dataflow.ts';
import { folderOf } from '../task-folder.ts';
import { type Task, TaskFault } from '../task.ts';
import { addText, LineJoiner, type PairSink } from './pairs.ts';

const BUFFERED = 256 << 10;

/** Where a task's final pairs go, which are of this type. */
export function outputOf(task: Task, type: PairType): PairSink {
  const { properties } = task.run.step;
  const format = properties['mapred.output.format.class'];
  if ((format === LAZY_OUTPUT ? properties[LAZY_FORMAT] : format) === NULL_OUTPUT) return nullOutput(task);
  // TextOutputFormat leaves out the separator with a key or a value that is absent, and the line if both are.
  const [hasKey, hasValue] = type.map((each) => each !== 'none');
  const part = new PartWriter(task, !hasKey || !hasValue);
  if (hasKey && type.every((each) => each !== 'bytes' && each !== 'typed')) return part;
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      const [key, value] = [bytes.subarray(keyStart, keyEnd), bytes.subarray(valueStart, valueEnd)];
      if (hasKey) addText(part, stringOf(type[0], key), stringOf(type[1], value));
      else if (hasValue) part.add(value, 0, value.length, 0, 0);
      else countOutput(task, 1);
    },
    end: () => part.end(),
  };
}

function nullOutput(task: Task): PairSink {
  let records = 0;
  return { add: () => void records++, end: () => countOutput(task, records) };
}

function countOutput({ counts, id }: Task, records: number): void {
  counts.addRecords(id.kind === 'map' ? 'Map output records' : 'Reduce output records', records);
}

/** Writes a task's part file, as TextOutputFormat does. */
class PartWriter extends LineJoiner implements PairSink {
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

  async end(): Promise<void> {
    const { task, plain, records } = this;
    const { properties } = task.run.step;
    const codec = outputCodecOf(properties);
    const target = partPathOf(task) + (codec ? CODECS[codec].suffix : '');
    const isLazy = records === 0 && properties['mapred.output.format.class'] === LAZY_OUTPUT;
    if (isLazy) rmSync(target, { force: true });
    else appendFileSync(plain, this.lines.take());
    if (codec && !isLazy) await compress(task, codec, plain, target);
    countOutput(task, records);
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
