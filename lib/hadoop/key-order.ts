import type { ByteBuilder } from '../base/byte-builder.ts';
import { separatorOf } from './fields.ts';
import { type KeySpec, parseKeySpecs, specEnd, specStart } from './key-spec.ts';
import type { Properties } from './properties.ts';

export const COMPARATOR_CLASS = 'mapreduce.job.output.key.comparator.class';
export const COMPARATOR_OPTIONS = 'mapreduce.partition.keycomparator.options';
export const KEY_FIELD_COMPARATORS: string[] = [
  'org.apache.hadoop.mapred.lib.KeyFieldBasedComparator',
  'org.apache.hadoop.mapreduce.lib.partition.KeyFieldBasedComparator',
];

const [MINUS, POINT, ZERO, NINE] = Buffer.from('-.09');
const [MISSING, NEGATIVE, PRESENT] = [0, 1, 2];

/** The key-field comparator, as a way to write keys so that the order of their bytes is its order. */
export class KeyOrder {
  /** Called for each numeric field that is not a plain decimal, which Hadoop orders erratically. */
  onOddNumber: (text: string) => void = () => {};
  readonly specs: KeySpec[];
  private readonly separator: Buffer;

  constructor(specs: KeySpec[], separator: Buffer) {
    this.specs = specs;
    this.separator = separator;
  }

  /** Undefined where keys are in the order of their own bytes. */
  static of(properties: Properties): KeyOrder | undefined {
    if (!KEY_FIELD_COMPARATORS.includes(properties[COMPARATOR_CLASS]?.trim() ?? '')) return undefined;
    const { specs } = parseKeySpecs(properties[COMPARATOR_OPTIONS] ?? '');
    const separator = separatorOf(properties, 'mapreduce.map.output.key.field.separator');
    return specs.length > 0 ? new KeyOrder(specs, separator) : undefined;
  }

  /** No spec's bytes are a prefix of another key's, so that inverting them reverses their order. */
  write(out: ByteBuilder, bytes: Buffer, start: number, end: number): void {
    for (const spec of this.specs) {
      const mark = out.length;
      const from = specStart(bytes, start, end, this.separator, spec);
      const to = specEnd(bytes, start, end, this.separator, spec);
      if (from < 0) out.addByte(MISSING);
      else if (!spec.numeric) writeText(out, bytes, from, to);
      else if (!writeNumber(out, bytes, from, to)) this.onOddNumber(bytes.toString('utf8', from, to));
      if (spec.reverse) invert(out, mark);
    }
  }
}

export function writeText(out: ByteBuilder, bytes: Buffer, start: number, end: number): void {
  out.addByte(PRESENT);
  for (let at = start; at < end; at++) {
    out.addByte(bytes[at]);
    if (bytes[at] === 0) out.addByte(0xff);
  }
  out.addByte(0);
  out.addByte(0);
}

export function invert(out: ByteBuilder, from: number): void {
  for (let at = from; at < out.length; at++) out.bytes[at] ^= 0xff;
}

/**
 * Sign, count of whole digits, digits, and last the byte on which Hadoop decides between equal whole numbers: the one
 * after the digits, or with none the field's first. That is why 007 < 7 < 7x. Says whether the number was plain.
 */
function writeNumber(out: ByteBuilder, bytes: Buffer, start: number, end: number): boolean {
  const skip = (from: number, low: number, high: number): number => {
    let at = from;
    while (at < end && bytes[at] >= low && bytes[at] <= high) at++;
    return at;
  };
  const digits = bytes[start] === MINUS ? start + 1 : start;
  const significant = skip(digits, ZERO, ZERO);
  const point = skip(significant, ZERO, NINE);
  const hasPoint = point < end && bytes[point] === POINT;
  const stop = hasPoint ? skip(point + 1, ZERO, NINE) : point;
  let fractionEnd = stop;
  while (fractionEnd > point + 1 && bytes[fractionEnd - 1] === ZERO) fractionEnd--;
  const hasFraction = fractionEnd > point + 1;
  const isZero = significant === point && !hasFraction;
  const isNegative = digits > start && !isZero;

  out.addByte(isNegative ? NEGATIVE : PRESENT);
  const mark = out.length;
  for (const shift of [24, 16, 8, 0]) out.addByte(((point - significant) >> shift) & 0xff);
  out.add(bytes, significant, point);
  if (hasFraction) out.add(bytes, point + 1, fractionEnd);
  out.addByte(0);
  // Java compares bytes with their sign.
  if (hasFraction) out.addByte(0);
  else if (isZero && (hasPoint || digits > start)) out.addByte(ZERO ^ 0x80);
  else out.addByte(bytes[point < end && !hasPoint ? point : start] ^ 0x80);
  if (isNegative) invert(out, mark);
  return stop === end && stop > digits && (significant === digits || point === digits + 1);
}
