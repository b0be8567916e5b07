import { isUtf8 } from 'node:buffer';
import { separatorOf } from './fields.ts';
import { type KeySpec, parseKeySpecs, specEnd, specStart, WHOLE_KEY } from './key-spec.ts';
import { integerOf, type Properties } from './properties.ts';
import type { Step } from './step.ts';

export const KEY_FIELD_PARTITIONER = 'org.apache.hadoop.mapred.lib.KeyFieldBasedPartitioner';

/** Gives the reducer for the key from `start` to `end`. */
export type Partitioner = (bytes: Buffer, start: number, end: number) => number;

export function partitionerOf(step: Pick<Step, 'reducers' | 'partitionFields' | 'properties'>): Partitioner {
  const { reducers, properties } = step;
  if (reducers <= 1) return () => 0;
  const specs = partitionSpecsOf(step);
  const separator = separatorOf(properties, 'mapreduce.map.output.key.field.separator');
  if (!specs) return (bytes, start, end) => (hashBytes(bytes, start, end) & 0x7fffffff) % reducers;
  return (bytes, start, end) => (hashFields(bytes, start, end, separator, specs) & 0x7fffffff) % reducers;
}

/** The hash of Hadoop's `Text`. Bytes are signed, as Java's are. */
export function hashBytes(bytes: Buffer, start: number, end: number, seed: number = 1): number {
  let hash = seed;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + ((bytes[at] << 24) >> 24)) | 0;
  return hash;
}

/** The hash of the key-field partitioner, which first decodes the key. */
export function hashFields(bytes: Buffer, start: number, end: number, separator: Buffer, specs: KeySpec[]): number {
  if (specs.length === 0) return hashString(decodeText(bytes, start, end));
  if (!isValidText(bytes, start, end)) {
    const repaired = Buffer.from(decodeText(bytes, start, end));
    return hashFields(repaired, 0, repaired.length, separator, specs);
  }
  let hash = 0;
  for (const spec of specs) {
    const from = specStart(bytes, start, end, separator, spec);
    if (from >= 0) hash = hashBytes(bytes, from, specEnd(bytes, start, end, separator, spec), hash);
  }
  return hash;
}

/** Undefined for Hadoop's default partitioner. */
export function partitionSpecsOf(step: Pick<Step, 'partitionFields' | 'properties'>): KeySpec[] | undefined {
  const properties: Properties = step.properties;
  const leading = (count: number): KeySpec[] => (count < 1 ? [] : [{ ...WHOLE_KEY, endField: count }]);
  if (step.partitionFields !== undefined) return leading(step.partitionFields);
  if (properties['mapred.partitioner.class'] !== KEY_FIELD_PARTITIONER) return undefined;
  const oldName = 'num.key.fields.for.partition';
  if (properties[oldName] !== undefined) return leading(integerOf(properties, oldName, 0));
  return parseKeySpecs(properties['mapreduce.partition.keypartitioner.options'] ?? '').specs;
}

function hashString(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

function isValidText(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > 0x7f) return isUtf8(bytes.subarray(at, end));
  return true;
}

/** Decodes UTF-8 as Java does, which replaces an encoded surrogate with one U+FFFD where Node gives three. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  if (isValidText(bytes, start, end)) return bytes.toString('utf8', start, end);
  const mended = bytes.toString('latin1', start, end).replace(/\xed[\xa0-\xbf][\x80-\xbf]?/g, '\xff');
  return Buffer.from(mended, 'latin1').toString();
}
