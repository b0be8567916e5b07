import { ByteBuilder } from '../../base/byte-builder.ts';
import { LF } from '../../base/lines.ts';
import { findSeparator } from '../../hadoop/fields.ts';
import {
  formOf,
  inputFormatOf,
  lineTypeOf,
  mayReadSequences,
  type PairType,
  readsXml,
  TEXT_INPUT,
} from '../../hadoop/formats.ts';
import { flagOf, type Properties } from '../../hadoop/properties.ts';
import { readSplit } from './read-split.ts';
import { addPair, NULL_TEXT, type PairSink, type PairWriter } from './records/pairs.ts';
import { joinerFor } from './records/script-pairs.ts';
import { readXml } from './records/xml-records.ts';
import type { Task } from './task.ts';

/** What a map task's script gets on stdin, or undefined if it reads its ranges itself. */
export function mapInputOf(task: Task): AsyncIterable<Buffer> | undefined {
  return task.run.step.readsRanges ? undefined : scriptInputOf(task);
}

/** The type of the pairs that the input format makes of a task's split. */
export async function inputTypeOf(task: Task): Promise<PairType> {
  return (await sequenceTypeOf(task)) ?? lineTypeOf(task.run.step.properties);
}

/** What turns those pairs into the script's stdin. */
export async function mapWriterOf(task: Task): Promise<PairWriter> {
  const { step } = task.run;
  const type = await inputTypeOf(task);
  return ignoresKey(step.properties) ? valueWriter(type[1] !== 'none') : joinerFor(step, 'map', type);
}

/** Gives a sink the pairs that the input format makes of a task's split, and yields the size of each batch. */
export async function* readPairs(task: Task, sink: Pick<PairSink, 'add'>): AsyncIterable<number> {
  const properties: Properties = task.run.step.properties;
  if (await sequenceTypeOf(task)) {
    for await (const pairs of (await import('./records/sequence-input.ts')).readSequenceSplit(task)) {
      for (const [key, value] of pairs) addPair(sink, key, value);
      yield pairs.length;
    }
    return;
  }
  if (readsXml(properties)) {
    for await (const records of readXml(task)) {
      for (const record of records) sink.add(record, 0, record.length, record.length, record.length);
      yield records.length;
    }
    return;
  }
  const keysAreOffsets = lineTypeOf(properties)[0] === 'long';
  const given = properties['mapreduce.input.keyvaluelinerecordreader.key.value.separator'] ?? '\t';
  const separator = Buffer.of(given.charCodeAt(0));
  const pair = new ByteBuilder();
  for await (const { bytes, bounds, count, offset, afterBom } of readSplit(task)) {
    for (let i = 0; i < count; i++) {
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      if (keysAreOffsets) {
        // Hadoop gives the first line the offset 0, even after a BOM.
        const key = Buffer.from(String(i === 0 && afterBom ? 0 : offset + start));
        pair.length = 0;
        pair.add(key);
        pair.add(bytes, start, end);
        sink.add(pair.bytes, 0, key.length, key.length, pair.length);
      } else {
        const keyEnd = findSeparator(bytes, start, end, separator);
        sink.add(bytes, start, keyEnd, Math.min(keyEnd + 1, end), end);
      }
    }
    yield count;
  }
}

async function sequenceTypeOf(task: Task): Promise<PairType | undefined> {
  if (!mayReadSequences(task.run.step.properties)) return undefined;
  return (await import('./records/sequence-input.ts')).sequenceTypeOf(task);
}

async function* scriptInputOf(task: Task): AsyncIterable<Buffer> {
  const { properties } = task.run.step;
  const isPlain = ignoresKey(properties) && lineTypeOf(properties)[0] === 'long' && !mayReadSequences(properties);
  yield* isPlain ? wholeLines(task) : written(task, await mapWriterOf(task));
}

function ignoresKey(properties: Properties): boolean {
  const byDefault = inputFormatOf(properties) === TEXT_INPUT;
  return formOf(properties, 'map.input') === 'text' && flagOf(properties, 'stream.map.input.ignoreKey', byDefault);
}

async function* wholeLines(task: Task): AsyncIterable<Buffer> {
  const writer = valueWriter();
  for await (const { bytes, bounds, count, plain } of readSplit(task)) {
    if (!plain) for (let i = 0; i < count; i++) writer.add(bytes, 0, 0, bounds[2 * i], bounds[2 * i + 1]);
    yield plain ? bytes.subarray(bounds[0], bounds[2 * count - 1] + 1) : writer.lines.take();
  }
}

async function* written(task: Task, writer: PairWriter): AsyncIterable<Buffer> {
  for await (const count of readPairs(task, writer)) if (count > 0) yield writer.lines.take();
}

function valueWriter(hasValues: boolean = true): PairWriter {
  const lines = new ByteBuilder();
  return {
    lines,
    add(bytes, _keyStart, _keyEnd, valueStart, valueEnd) {
      if (hasValues) lines.add(bytes, valueStart, valueEnd);
      else lines.add(NULL_TEXT);
      lines.addByte(LF);
    },
  };
}
