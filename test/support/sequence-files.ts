import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RecordWriter } from '../../lib/codecs/sequence/writer.ts';
import { toStored } from '../../lib/hadoop/stored-writables.ts';

const folder = join(import.meta.dirname, '../fixtures/sequence');

export const fixture = (name) => readFileSync(join(folder, name));

/** The names of the files that Hadoop wrote, less their suffixes. */
export const HADOOP_FILES = readdirSync(folder).flatMap((name) => /^(.*)\.seq$/.exec(name)?.[1] ?? []);

export const SYNC = Buffer.from('0123456789abcdef');

/** A plain sequence file. A number is given as Java prints it. */
export function sequenceFileOf(type, pairs) {
  const writer = new RecordWriter({ type, compression: 'NONE', codecClass: '', sync: SYNC });
  for (const pair of pairs) writer.add(...pair.map((field, side) => toStored(type[side], Buffer.from(field))));
  return writer.bytes.take();
}
