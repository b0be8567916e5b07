// The binary forms of keys and values: rawbytes, typed bytes, and how Java prints each.
import { Failure } from '../base/errors.ts';
import { compareText } from '../base/text.ts';
import { formatDouble } from './aggregate.ts';
import { type Writable, WRITABLES } from './formats.ts';
import { decodeText } from './partitioners.ts';

const CODE = {
  bytes: 0,
  byte: 1,
  bool: 2,
  int: 3,
  long: 4,
  float: 5,
  double: 6,
  string: 7,
  vector: 8,
  list: 9,
  map: 10,
};
const [WRITABLE_CODE, LAST_CUSTOM_CODE, END_OF_LIST] = [50, 200, 255];
const FIXED_SIZES = [undefined, 1, 1, 4, 8, 4, 8];
const DEEPEST = 500;

/** A field as `rawbytes` gives it to a script: its length, and then the form in which Hadoop stores it. */
export function asRawBytes(type: Writable, field: Buffer): Buffer {
  if (type === 'long') return sized(longOf(field));
  return sized(type === 'text' ? Buffer.concat([variableInt(field.length), field]) : field);
}

export function asTypedBytes(type: Writable, field: Buffer): Buffer {
  const typed = (code: number, rest: Buffer): Buffer => Buffer.concat([Buffer.of(code), rest]);
  if (type === 'typed') return field;
  if (type === 'long') return typed(CODE.long, longOf(field));
  if (type === 'none') return typed(WRITABLE_CODE, sized(sized(Buffer.from(WRITABLES.none))));
  return type === 'text'
    ? typed(CODE.string, sized(Buffer.from(stringOf(type, field))))
    : typed(CODE.bytes, sized(field));
}

/** What Java's `toString` gives, which is what a part file holds of anything but text. */
export function stringOf(type: Writable, field: Buffer): string {
  if (type === 'bytes') return field.toString('hex').replace(/..(?=.)/g, '$& ');
  if (type === 'typed') return typedString(field, 0);
  return type === 'none' ? '(null)' : decodeText(field, 0, field.length);
}

/** Where the `rawbytes` field that starts at `at` ends. That lies past the buffer if the field is not whole yet. */
export function rawEndOf(bytes: Buffer, at: number): number {
  return at + 4 > bytes.length ? bytes.length + 1 : at + 4 + countAt(bytes, at);
}

/** The same for a typed value. */
export function typedEndOf(bytes: Buffer, at: number, depth: number = 0): number {
  if (at >= bytes.length) return bytes.length + 1;
  if (depth > DEEPEST) throw new Failure(`its typed bytes are nested more than ${DEEPEST} deep`);
  const code = bytes[at];
  const size = FIXED_SIZES[code];
  if (size) return at + 1 + size;
  if (code === CODE.bytes || code === CODE.string || (code >= WRITABLE_CODE && code <= LAST_CUSTOM_CODE)) {
    return rawEndOf(bytes, at + 1);
  }
  let end = at + (code === CODE.list ? 1 : 5);
  if (code === CODE.list) {
    while (end <= bytes.length && bytes[end] !== END_OF_LIST) end = typedEndOf(bytes, end, depth + 1);
    return end + 1;
  }
  if (code !== CODE.vector && code !== CODE.map) throw new Failure(`${code} is no type code of typed bytes`);
  const count = end > bytes.length ? 0 : countAt(bytes, at + 1) * (code === CODE.map ? 2 : 1);
  for (let i = 0; i < count && end <= bytes.length; i++) end = typedEndOf(bytes, end, depth + 1);
  return end;
}

function typedString(bytes: Buffer, at: number): string {
  const code = bytes[at];
  const end = typedEndOf(bytes, at);
  if (code === CODE.byte) return String(bytes.readInt8(at + 1));
  if (code === CODE.bool) return String(bytes[at + 1] !== 0);
  if (code === CODE.int) return String(bytes.readInt32BE(at + 1));
  if (code === CODE.long) return String(bytes.readBigInt64BE(at + 1));
  if (code === CODE.float) return formatReal(shortestFloat(bytes.readFloatBE(at + 1)));
  if (code === CODE.double) return formatReal(bytes.readDoubleBE(at + 1));
  if (code === CODE.string) return decodeText(bytes, at + 5, end);
  if (code < CODE.vector || code > CODE.map) return bytes.toString('hex', at + 5, end);
  const starts: number[] = [];
  const [first, last] = code === CODE.list ? [at + 1, end - 1] : [at + 5, end];
  for (let next = first; next < last; next = typedEndOf(bytes, next)) starts.push(next);
  const items = starts.map((start) => typedString(bytes, start));
  if (code !== CODE.map) return `[${items.join(', ')}]`;
  // Java reads a map into a TreeMap, which sorts its keys and keeps the last value of each.
  const entries = new Map(items.flatMap((item, index) => (index % 2 === 0 ? [[item, items[index + 1]] as const] : [])));
  const isNumeric = bytes[first] !== CODE.bool && FIXED_SIZES[bytes[first]] !== undefined;
  const sorted = [...entries].sort(([a], [b]) => (isNumeric ? Number(a) - Number(b) : compareText(a, b)));
  return `{${sorted.map(([key, value]) => `${key}=${value}`).join(', ')}}`;
}

function formatReal(number: number): string {
  return Object.is(number, -0) ? '-0.0' : formatDouble(number);
}

function shortestFloat(float: number): number {
  const rounded = Array.from({ length: 9 }, (_, index) => Number(float.toPrecision(index + 1)));
  return rounded.find((number) => Object.is(Math.fround(number), float)) ?? float;
}

function countAt(bytes: Buffer, at: number): number {
  const count = bytes.readInt32BE(at);
  if (count < 0) throw new Failure(`it gives a field the length ${count}`);
  return count;
}

function sized(bytes: Buffer): Buffer {
  const whole = Buffer.allocUnsafe(4 + bytes.length);
  whole.writeInt32BE(bytes.length);
  bytes.copy(whole, 4);
  return whole;
}

function longOf(digits: Buffer): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(digits.toString()));
  return bytes;
}

// Hadoop's VInt: one byte up to 127, and otherwise a byte that says how many follow.
function variableInt(number: number): Buffer {
  if (number < 0x80) return Buffer.of(number);
  const size = 4 - (Math.clz32(number) >> 3);
  const bytes = Buffer.alloc(1 + size, 0x90 - size);
  bytes.writeUIntBE(number, 1, size);
  return bytes;
}
