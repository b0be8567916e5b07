import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { codeOf, Failure, messageOf } from '../../base/errors.ts';
import { recordDelimiterOf } from '../../hadoop/formats.ts';
import { integerOf, type Properties } from '../../hadoop/properties.ts';
import { RecordReader, type Records, RecordTooLong } from '../../base/lines.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import type { SplitBytes } from '../../codecs/bzip2-split.ts';
import { codecOfFile, decompress } from '../../codecs/codecs.ts';
import { isSequenceFile } from '../../codecs/sequence/signature.ts';
import { type Task, TaskFault } from './task.ts';

const CHUNK = 256 << 10;
const BOM = Buffer.of(0xef, 0xbb, 0xbf);
const MAX_LENGTH = 'mapreduce.input.linerecordreader.line.maxlength';

export type SplitRecords = Records & { afterBom?: boolean };

/** The records of a map task's split, in batches that are never empty. */
export async function* readSplit(task: Task): AsyncIterable<SplitRecords> {
  for (const range of task.run.maps[task.id.number]) yield* readRange(task, range);
  task.counts.engine.add('File Input Format Counters ', 'Bytes Read', task.bytesDone);
}

async function* readRange(task: Task, split: FileRange): AsyncIterable<SplitRecords> {
  const properties: Properties = task.run.step.properties;
  const delimiter = Buffer.from(recordDelimiterOf(properties) ?? '');
  try {
    const source = await openSplit(task, split);
    const { start } = source;
    const skipFrom = integerOf(properties, MAX_LENGTH, Infinity);
    const reader = new RecordReader({ delimiter, skipFrom, midRecord: start > 0, offset: start });
    // The next split cannot see a delimiter that straddles the boundary, so the record after it is ours.
    const last = (): number => source.end() + Math.max(0, delimiter.length - 1);
    reader.onSkip = (offset) => offset <= last() && warnOfSkip(task, split, offset);
    for await (const records of batchesOf(source.chunks, reader)) {
      task.touch();
      while (records.count > 0 && records.offset + records.bounds[2 * records.count - 2] > last()) records.count--;
      const kept = withoutBom(records, reader);
      task.counts.addRecords('Map input records', kept.count);
      if (kept.count > 0) yield kept;
      if (reader.position > last()) break;
    }
    if (statSync(split.path).size < split.start + split.length) throw new Failure('it was cut short during the run');
  } catch (error) {
    throw task.error ?? unreadable(error);
  }
}

/** A file from `start` on. Each chunk is valid until the next. */
export async function* readChunks(path: string, start: number, size: number = CHUNK): AsyncIterable<Buffer> {
  const file = await open(path);
  try {
    const buffer = Buffer.allocUnsafe(size);
    for (let position = start; ;) {
      const { bytesRead } = await file.read(buffer, 0, size, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function openSplit(task: Task, split: FileRange): Promise<SplitBytes> {
  const { path, start, length } = split;
  const before = task.bytesDone;
  async function* stored(): AsyncIterable<Buffer> {
    for await (const chunk of readChunks(path, start, Math.min(CHUNK, length + 4096))) {
      if (start === 0 && task.bytesDone === before) warnOfSequenceFile(task, split, chunk);
      task.bytesDone = Math.min(before + length, task.bytesDone + chunk.length);
      yield chunk;
    }
  }
  const codec = codecOfFile(path);
  if (!codec) return { chunks: stored(), start, end: () => start + length };
  if (codec === 'bzip2')
    return (await import('../../codecs/bzip2-split.ts')).bzip2Split(
      split,
      (bytes) => (task.bytesDone = before + bytes),
    );
  if (start > 0) {
    throw new TaskFault({
      cause: `AutoInputFormat cuts every file into splits, and ${codec} can be read only from its start`,
      advice: `Add -D mapreduce.input.fileinputformat.split.minsize=${2 ** 40} before -input, which keeps files whole.`,
    });
  }
  return { chunks: decompress(codec, stored()), start: 0, end: () => Infinity };
}

async function* batchesOf(chunks: AsyncIterable<Uint8Array>, reader: RecordReader): AsyncIterable<Records> {
  for await (const chunk of chunks) yield reader.push(chunk);
  yield reader.end();
}

function withoutBom(records: Records, reader: RecordReader): SplitRecords {
  const { bytes, bounds, count, offset } = records;
  if (count === 0 || offset + bounds[0] > 0 || bounds[1] < BOM.length || BOM.compare(bytes, 0, BOM.length) !== 0) {
    return records;
  }
  bounds[0] = BOM.length;
  return { ...records, afterBom: true, count: reader.position === BOM.length ? 0 : count };
}

function warnOfSkip({ run }: Task, { path }: FileRange, offset: number): void {
  const file = run.nameOf?.(path) ?? path;
  run.workers.warn(
    'skipped line',
    `${MAX_LENGTH} skips the line at offset ${offset} of ${file}, and any other as long.`,
  );
}

function warnOfSequenceFile({ run }: Task, { path }: FileRange, head: Buffer): void {
  if (!isSequenceFile(head)) return;
  run.workers.warn(
    'sequence file',
    `${run.nameOf?.(path) ?? path} is a sequence file, and its bytes are read as lines of text. ` +
      'To read its records, use -inputformat SequenceFileAsTextInputFormat.',
  );
}

function unreadable(error: unknown): TaskFault {
  if (error instanceof TaskFault) return error;
  if (error instanceof RecordTooLong) {
    const advice = `Check that the file is text, or skip such lines with -D ${MAX_LENGTH}=BYTES.`;
    return new TaskFault({ cause: error.message, advice });
  }
  const advice =
    codeOf(error) === 'EACCES'
      ? 'Check its permissions.'
      : 'Check that the file is whole, and is what its suffix says.';
  return new TaskFault({ cause: `its input cannot be read: ${messageOf(error)}`, advice });
}
