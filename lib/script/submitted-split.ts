// A job that is submitted by hand has no launcher to sniff its files, and Hadoop cuts even a small file in two. So each
// task sniffs its file for itself. All read the same head, and so all decide alike.
import { Failure, messageOf } from '../base/errors.ts';
import { keepsLines } from '../input/bytes/encoding.ts';
import { type Opener, readHead, Recording, temporaryCopy } from '../input/bytes/rereading.ts';
import { canCut, recognise, snifferOf } from '../input/formats.ts';
import type { Layout } from '../input/layout.ts';
import { readFile, readLines, readStream } from '../input/read.ts';
import type { Reading, RowBatch } from '../input/reading.ts';
import { codecSuffixOf } from '../storage/hadoop/paths.ts';
import type { TaskIo } from './io.ts';
import { TaskFile } from './task-file.ts';

type Batches = AsyncGenerator<RowBatch<unknown>>;

/** What Hadoop gave a map task. */
export interface SubmittedSplit {
  /** The file's address. */
  name: string;
  start: number;
  chunks: AsyncIterable<Buffer>;
  env: TaskIo['env'];
}

const COMPARED_BYTES = 1024;

/** The rows of a split whose layout no launcher has given. */
export async function* readSubmitted(split: SubmittedSplit, reading: Reading): Batches {
  const { name, start, env } = split;
  if (!deliversLines(env)) {
    if (start > 0) throw cannotSettle(name, "the job's input format delivers something other than the file's lines");
    yield* readStream(split.chunks, name, reading);
    return;
  }
  const file = new TaskFile(name);
  try {
    yield* start === 0 ? readFirst(split, file, reading) : readLater(split, file, reading);
  } finally {
    await file.close();
  }
}

function deliversLines(env: TaskIo['env']): boolean {
  const format = env.mapred_input_format_class ?? 'TextInputFormat';
  return /(^|\.)TextInputFormat$/.test(format) && !env.textinputformat_record_delimiter;
}

async function* readLater({ name, start, chunks, env }: SubmittedSplit, file: TaskFile, reading: Reading): Batches {
  await readHead(file.open, 1).catch((error: unknown) => {
    throw unreachable(name, error);
  });
  // To ask for the file's true size would cost a JVM, and only the first task has a use for it.
  const layout = await sniff(file, start + Number(env.mapreduce_map_input_length ?? 0), reading);
  if (arrivesIntact(name, layout) && canCut(layout)) yield* readLines(chunks, { name, layout, start }, reading);
  // The first task reads all of such a file.
  else await drain(chunks);
}

async function* readFirst(split: SubmittedSplit, file: TaskFile, reading: Reading): Batches {
  const { name, env } = split;
  const length = Number(env.mapreduce_map_input_length ?? Infinity);
  const stdin = new Recording(split.chunks);
  try {
    const { head } = await readHead(() => stdin.open(), COMPARED_BYTES);
    let size: number;
    try {
      size = await file.size();
    } catch (error) {
      yield* readStream(unlessCut(stdin.finish(), name, length, error), name, reading);
      return;
    }
    const whole = length >= size;
    if (await isAltered(head, file.open, name, reading)) {
      if (!whole) throw cannotSettle(name, 'a command before this script changes the lines');
      yield* readStream(stdin.finish(), name, reading);
      return;
    }
    const layout = await sniff(file, size, reading);
    if (arrivesIntact(name, layout) && (whole || canCut(layout))) {
      yield* readLines(stdin.finish(), { name, layout: { ...layout, whole }, start: 0 }, reading);
    } else {
      await drain(stdin.finish());
      yield* readWhole(file, layout, reading);
    }
  } finally {
    await stdin.close();
  }
}

function sniff(file: TaskFile, size: number, { selection, overrides }: Reading): Promise<Layout> {
  return snifferOf(file.files, { selection, overrides })({ path: file.path, name: file.address, size });
}

/** Whether Hadoop's line reader delivers a file's text. It chooses a codec by the name, and mrpipe by the content. */
function arrivesIntact(name: string, layout: Layout): boolean {
  const isCompressed = layout.compression !== 'none';
  return 'encoding' in layout && keepsLines(layout.encoding) && isCompressed === hadoopDecompresses(name);
}

function hadoopDecompresses(name: string): boolean {
  const suffix = codecSuffixOf(name);
  return suffix !== '' && name.endsWith(suffix);
}

/** Whether stdin starts otherwise than the file does, as it may after `cut` or `sed` in the mapper's command. */
async function isAltered(stdin: Buffer, open: Opener, name: string, reading: Reading): Promise<boolean> {
  const startsAlike = ({ head }: { head: Buffer }): boolean => firstLineOf(head) === firstLineOf(stdin);
  if (startsAlike(await readHead(open, COMPARED_BYTES))) return false;
  try {
    return !startsAlike((await recognise(open, { ...reading, name })).content);
  } catch (error) {
    // A site's Hadoop may have a codec that mrpipe lacks.
    if (error instanceof Failure) return true;
    throw error;
  }
}

/** Hadoop drops a byte-order mark, and turns any line end into a line feed. */
function firstLineOf(head: Buffer): string {
  const text = head.toString('latin1', 0, COMPARED_BYTES).replace(/^\xef\xbb\xbf/, '');
  return text.slice(0, COMPARED_BYTES / 2).split(/[\r\n]/)[0];
}

async function* readWhole(file: TaskFile, layout: Layout, reading: Reading): Batches {
  const copy = file.isRemote ? await temporaryCopy(file.readOnce()) : undefined;
  try {
    yield* readFile({ path: copy?.path ?? file.path, name: file.address, layout }, reading);
  } finally {
    copy?.remove();
  }
}

/**
 * A first task that cannot reach its file has only its own lines to go by. That is right if they are the whole file,
 * and a split that was cut shows itself by running on to the end of a further line.
 */
async function* unlessCut(
  chunks: AsyncIterable<Buffer>,
  name: string,
  length: number,
  fault: unknown,
): AsyncGenerator<Buffer> {
  // Hadoop ends the last line of a file that does not.
  let left = hadoopDecompresses(name) ? Infinity : length + 1;
  for await (const chunk of chunks) {
    if ((left -= chunk.length) < 0) throw unreachable(name, fault);
    yield chunk;
  }
}

/** Hadoop fails a task that leaves input unread. */
async function drain(chunks: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of chunks) void chunk;
}

function unreachable(name: string, error: unknown): Failure {
  return cannotSettle(name, messageOf(error).replace(/\.$/, ''));
}

function cannotSettle(name: string, reason: string): Failure {
  return new Failure(
    `${name} was cut into splits, and a later one's task cannot see the header: ${reason}. Submit the command that ` +
      'mrpipe explain --engine hadoop prints, or keep files whole with ' +
      '-D mapreduce.input.fileinputformat.split.minsize=9000000000000000.',
  );
}
