import { ByteBuilder } from '../../base/byte-builder.ts';
import { LF } from '../../base/lines.ts';
import { findSeparator } from '../../hadoop/fields.ts';
import { formOf, inputFormatOf, inputTypeOf, readsXml, TEXT_INPUT } from '../../hadoop/formats.ts';
import { flagOf, type Properties } from '../../hadoop/properties.ts';
import { readSplit } from './read-split.ts';
import type { PairSink, PairWriter } from './records/pairs.ts';
import { joinerFor } from './records/script-pairs.ts';
import { readXml } from './records/xml-records.ts';
import type { Task } from './task.ts';

/** What a map task's script gets on stdin, or undefined if it reads its ranges itself. */
export function mapInputOf(task: Task): AsyncIterable<Buffer> | undefined {
  const { step } = task.run;
  if (step.readsRanges) return undefined;
  const { properties } = step;
  const type = inputTypeOf(properties);
  const ignoresKey =
    formOf(properties, 'map.input') === 'text' &&
    flagOf(properties, 'stream.map.input.ignoreKey', inputFormatOf(properties) === TEXT_INPUT);
  if (ignoresKey && type[0] === 'long') return wholeLines(task);
  return written(task, ignoresKey ? valueWriter() : joinerFor(step, 'map', type));
}

/** Gives a sink the pairs that the input format makes of a task's split, and yields the size of each batch. */
export async function* readPairs(task: Task, sink: Pick<PairSink, 'add'>): AsyncIterable<number> {
  const properties: Properties = task.run.step.properties;
  if (readsXml(properties)) {
    for await (const records of readXml(task)) {
      for (const record of records) sink.add(record, 0, record.length, record.length, record.length);
      yield records.length;
    }
    return;
  }
  const keysAreOffsets = inputTypeOf(properties)[0] === 'long';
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

function valueWriter(): PairWriter {
  const lines = new ByteBuilder();
  return {
    lines,
    add(bytes, _keyStart, _keyEnd, valueStart, valueEnd) {
      lines.add(bytes, valueStart, valueEnd);
      lines.addByte(LF);
    },
  };
}
