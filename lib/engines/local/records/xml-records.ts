import { open } from 'node:fs/promises';
import { ByteBuilder } from '../../../base/byte-builder.ts';
import { Failure } from '../../../base/errors.ts';
import { flagOf, integerOf, type Properties } from '../../../hadoop/properties.ts';
import type { FileRange } from '../../../hadoop/splits.ts';
import { readChunks } from '../read-split.ts';
import { type Task, TaskFault } from '../task.ts';

const LONGEST_RECORD = 64 << 20;

/**
 * The records of StreamXmlRecordReader, in batches. Each runs from a begin mark that starts in the split through the
 * next end mark. As on Hadoop, a compressed file is not decompressed.
 */
export async function* readXml(task: Task): AsyncIterable<Buffer[]> {
  const [split] = task.run.maps[task.id.number];
  const properties: Properties = task.run.step.properties;
  const marks = ['begin', 'end'].map((name) => {
    const mark = properties[`stream.recordreader.${name}`];
    if (!mark) throw new Failure(`StreamXmlRecordReader needs its ${name} mark. Add ${name}=TEXT to -inputreader`);
    return mark;
  });
  const warnOfUnclosed = (offset: number): void => {
    const place = `at offset ${offset} of ${task.run.nameOf?.(split.path) ?? split.path}`;
    task.run.workers.warn('unclosed', `no ${marks[1]} is found for the record ${place}, so Hadoop drops it.`);
  };
  const batches = flagOf(properties, 'stream.recordreader.slowmatch', false)
    ? matchPatterns(split, marks, properties, warnOfUnclosed)
    : matchBytes(split, marks, warnOfUnclosed);
  for await (const records of batches) {
    task.touch();
    task.counts.addRecords('Map input records', records.length);
    yield records;
  }
  task.counts.engine.add('File Input Format Counters ', 'Bytes Read', (task.bytesDone = split.length));
}

// Hadoop never looks again at the byte that spoils a match, so it misses the mark in `<<a>`.
async function* matchBytes(
  { path, start, length }: FileRange,
  texts: string[],
  onUnclosed: (offset: number) => void,
): AsyncIterable<Buffer[]> {
  const [begin, end] = texts.map((text) => Buffer.from(text));
  const record = new ByteBuilder();
  let [position, matched, isInside] = [start, 0, false];
  const records: Buffer[] = [];
  const takeInside = (byte: number): void => {
    record.addByte(byte);
    matched = byte === end[matched] ? matched + 1 : 0;
    if (matched < end.length) return;
    records.push(Buffer.from(record.take()));
    [matched, isInside] = [0, false];
  };
  for await (const chunk of readChunks(path, start)) {
    for (let at = 0; at < chunk.length; at++, position++) {
      if (isInside) takeInside(chunk[at]);
      else if (position - matched >= start + length) {
        yield records;
        return;
      } else if ((matched = chunk[at] === begin[matched] ? matched + 1 : 0) === begin.length) {
        // The search for the end mark starts at the begin mark's first byte.
        [matched, isInside] = [0, true];
        for (let i = 0; isInside && i < begin.length; i++) takeInside(begin[i]);
      }
    }
    if (record.length > LONGEST_RECORD) {
      const cause = `the record at offset ${position - record.length} is longer than ${LONGEST_RECORD >> 20} MiB`;
      throw new TaskFault({ cause, advice: 'Check the end mark in -inputreader.' });
    }
    yield records.splice(0);
  }
  if (isInside) onUnclosed(position - record.length);
}

// With slowmatch the marks are regular expressions, those inside CDATA do not count, and only a window is searched.
async function* matchPatterns(
  { path, start, length }: FileRange,
  marks: string[],
  properties: Properties,
  onUnclosed: (offset: number) => void,
): AsyncIterable<Buffer[]> {
  const longest = integerOf(properties, 'stream.recordreader.maxrec', 50_000);
  const window = Buffer.alloc(Math.max(longest, integerOf(properties, 'stream.recordreader.lookahead', 2 * longest)));
  const [begin, end] = marks.map(patternOf);
  const file = await open(path);
  // Latin-1 keeps the bytes as they are. Hadoop counts characters for bytes here, and so garbles all but ASCII.
  const find = async (pattern: RegExp, from: number): Promise<RegExpExecArray | undefined> => {
    const { bytesRead } = await file.read(window, 0, window.length, from);
    let isInCdata = false;
    for (const match of window.toString('latin1', 0, bytesRead).matchAll(pattern)) {
      if (match[1] ?? match[2]) isInCdata = match[1] !== undefined;
      else if (!isInCdata) return match;
    }
    return undefined;
  };
  try {
    for (let position = start; ;) {
      position += (await find(begin, position))?.index ?? Infinity;
      if (position >= start + length) return;
      const last = await find(end, position);
      const size = last ? last.index + last[0].length : 0;
      if (size === 0) return onUnclosed(position);
      yield [Buffer.from(window.subarray(0, size))];
      position += size;
    }
  } finally {
    await file.close();
  }
}

function patternOf(mark: string): RegExp {
  try {
    return new RegExp(String.raw`(CDATA\[)|(\]\]>)|(?:${Buffer.from(mark).toString('latin1')})`, 'g');
  } catch {
    throw new Failure(`with slowmatch, the mark ${mark} must be a regular expression that JavaScript knows too`);
  }
}
