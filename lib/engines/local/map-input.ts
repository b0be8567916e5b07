import { ByteBuilder } from '../../base/byte-builder.ts';
import { findSeparator, framingOf, type Join } from '../../hadoop/fields.ts';
import { flagOf, type Properties } from '../../hadoop/properties.ts';
import { inputFormatOf, KEY_VALUE_INPUT, TEXT_INPUT } from '../../hadoop/formats.ts';
import { LF } from '../../base/lines.ts';
import { readSplit, type SplitRecords } from './read-split.ts';
import type { Task } from './task.ts';

/** What a map task's script gets on stdin, or undefined if it reads its ranges itself. */
export function mapInputOf(task: Task): AsyncIterable<Buffer> | undefined {
  const { step } = task.run;
  if (step.readsRanges) return undefined;
  const join = framingOf(step).mapInput;
  const ignoresKey = flagOf(
    step.properties,
    'stream.map.input.ignoreKey',
    inputFormatOf(step.properties) === TEXT_INPUT,
  );
  return mapLines(task, ignoresKey && !join.keyOnly ? undefined : join);
}

/** The separator of KeyValueTextInputFormat, or undefined for formats whose key is the offset. */
export function inputSeparatorOf(properties: Properties): Buffer | undefined {
  if (inputFormatOf(properties) !== KEY_VALUE_INPUT) return undefined;
  return Buffer.of((properties['mapreduce.input.keyvaluelinerecordreader.key.value.separator'] ?? '\t').charCodeAt(0));
}

/** A split's records as lines. With no `join`, the key is left out. */
export async function* mapLines(task: Task, join: Join | undefined): AsyncIterable<Buffer> {
  const inputSeparator = inputSeparatorOf(task.run.step.properties);
  const lines = new ByteBuilder();
  const format = (records: SplitRecords): Buffer => {
    const { bytes, bounds, count, offset } = records;
    for (let i = 0; i < count; i++) {
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      // Hadoop gives the first line the offset 0, even after a BOM.
      const isFirst = i === 0 && records.afterBom;
      const keyEnd = inputSeparator ? findSeparator(bytes, start, end, inputSeparator) : start - 1;
      if (join && inputSeparator) lines.add(bytes, start, keyEnd);
      else if (join) lines.add(Buffer.from(String(isFirst ? 0 : offset + start)));
      if (join && !join.keyOnly) lines.add(join.separator);
      if (!join?.keyOnly) lines.add(bytes, Math.min(keyEnd + 1, end), end);
      lines.addByte(LF);
    }
    return lines.take();
  };
  for await (const records of readSplit(task)) {
    const { bytes, bounds, count, plain } = records;
    yield plain && !join && !inputSeparator ? bytes.subarray(bounds[0], bounds[2 * count - 1] + 1) : format(records);
  }
}
