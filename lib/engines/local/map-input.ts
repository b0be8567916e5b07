import { ByteBuilder } from '../../protocol/byte-builder.ts';
import { findSeparator, framingOf } from '../../protocol/fields.ts';
import { flagOf, type Properties } from '../../protocol/properties.ts';
import { LF, type Records } from '../../protocol/records.ts';
import { readSplit } from './read-split.ts';
import type { Task } from './task.ts';

export const TEXT_INPUT = 'org.apache.hadoop.mapred.TextInputFormat';
export const KEY_VALUE_INPUT = 'org.apache.hadoop.mapred.KeyValueTextInputFormat';
export const N_LINE_INPUT = 'org.apache.hadoop.mapred.lib.NLineInputFormat';

/** What a map task's script gets on stdin, or undefined if it reads its ranges itself. */
export function mapInputOf(task: Task): AsyncIterable<Buffer> | undefined {
  return task.run.step.readsRanges ? undefined : mapLines(task);
}

export function inputFormatOf(properties: Properties): string {
  return properties['mapred.input.format.class'] ?? TEXT_INPUT;
}

/** What parts key from value in a line of KeyValueTextInputFormat, and undefined for formats whose key is the offset. */
export function inputSeparatorOf(properties: Properties): Buffer | undefined {
  if (inputFormatOf(properties) !== KEY_VALUE_INPUT) return undefined;
  return Buffer.of((properties['mapreduce.input.keyvaluelinerecordreader.key.value.separator'] ?? '\t').charCodeAt(0));
}

async function* mapLines(task: Task): AsyncIterable<Buffer> {
  const { step } = task.run;
  const { separator, keyOnly } = framingOf(step).mapInput;
  const inputSeparator = inputSeparatorOf(step.properties);
  const ignoresKey = flagOf(step.properties, 'stream.map.input.ignoreKey', inputFormatOf(step.properties) === TEXT_INPUT);
  const lines = new ByteBuilder();
  const format = ({ bytes, bounds, count, offset }: Records): Buffer => {
    for (let i = 0; i < count; i++) {
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      const keyEnd = inputSeparator ? findSeparator(bytes, start, end, inputSeparator) : start - 1;
      if (!ignoresKey) {
        if (inputSeparator) lines.add(bytes, start, keyEnd);
        else lines.add(Buffer.from(String(offset + start)));
        if (!keyOnly) lines.add(separator);
      }
      if (!keyOnly) lines.add(bytes, Math.min(keyEnd + 1, end), end);
      else if (ignoresKey) lines.add(inputSeparator ? bytes.subarray(start, keyEnd) : Buffer.from(String(offset + start)));
      lines.addByte(LF);
    }
    return lines.take();
  };
  const isUnchanged = ignoresKey && !keyOnly && !inputSeparator;
  for await (const records of readSplit(task)) {
    const { bytes, bounds, count, plain } = records;
    yield isUnchanged && plain ? bytes.subarray(bounds[0], bounds[2 * count - 1] + 1) : format(records);
  }
}
