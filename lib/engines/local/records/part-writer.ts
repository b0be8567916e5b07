import { appendFileSync, closeSync, createReadStream, createWriteStream, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Codec, CODECS, ENCODED_CHUNK } from '../../../codecs/codecs.ts';
import { outputCodecOf } from '../../../codecs/hadoop.ts';
import { framingOf } from '../../../hadoop/fields.ts';
import { NULL_OUTPUT, outputFormatOf, type PairType, SEQUENCE_OUTPUT } from '../../../hadoop/formats.ts';
import { printedOf } from '../../../hadoop/writables.ts';
import { partPathOf } from '../dataflow.ts';
import { folderOf } from '../task-folder.ts';
import type { Task } from '../task.ts';
import { addPair, LineJoiner, type PairSink } from './pairs.ts';
import { BUFFERED, countOutput, finishPart, runBzip2, warnOfStoring } from './part-files.ts';

const NOTHING = Buffer.alloc(0);

/** Where a task's final pairs go, which are of this type. */
export async function outputOf(task: Task, type: PairType): Promise<PairSink> {
  const format = outputFormatOf(task.run.step.properties);
  if (format === SEQUENCE_OUTPUT) return (await import('./sequence-part.ts')).sequencePart(task, type);
  return format === NULL_OUTPUT ? nullOutput(task) : textOutput(task, type);
}

// TextOutputFormat leaves out the separator with a key or a value that is absent, and the line if both are.
function textOutput(task: Task, type: PairType): PairSink {
  const [hasKey, hasValue] = type.map((each) => each !== 'none');
  const part = new PartWriter(task, !hasKey || !hasValue);
  if (hasKey && type.every((each) => each !== 'bytes' && each !== 'typed')) return part;
  const written = (side: number, field: Buffer): Buffer =>
    type[side] === 'text' ? field : printedOf(type[side], field);
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      const [key, value] = [bytes.subarray(keyStart, keyEnd), bytes.subarray(valueStart, valueEnd)];
      if (hasKey) addPair(part, written(0, key), written(1, value));
      else if (hasValue) addPair(part, written(1, value), NOTHING);
      else countOutput(task, 1);
    },
    end: () => part.end(),
  };
}

function nullOutput(task: Task): PairSink {
  let records = 0;
  return { add: () => void records++, end: () => countOutput(task, records) };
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
  }

  override add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    super.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    this.records++;
    if (this.lines.length > BUFFERED) appendFileSync(this.plain, this.lines.take());
  }

  async end(): Promise<void> {
    const { task, plain, records } = this;
    const codec = outputCodecOf(task.run.step.properties);
    const target = partPathOf(task) + (codec ? CODECS[codec].suffix : '');
    await finishPart(task, target, records, async () => {
      appendFileSync(plain, this.lines.take());
      if (codec) await compress(task, codec, plain, target);
    });
  }
}

async function compress(task: Task, codec: Codec, plain: string, target: string): Promise<void> {
  const { encode } = await CODECS[codec].load();
  if (!encode) return bzip2(task, plain, target);
  if (CODECS[codec].onlyStores) warnOfStoring(task, codec);
  const source = createReadStream(plain, { highWaterMark: ENCODED_CHUNK }).on('data', () => task.watchdog.touch());
  task.own(source);
  return pipeline(source, encode, createWriteStream(target));
}

async function bzip2(task: Task, plain: string, target: string): Promise<void> {
  const output = openSync(target, 'w');
  await runBzip2(task, ['-c', plain], { stdio: ['ignore', output, 'ignore'] }).finally(() => closeSync(output));
}
