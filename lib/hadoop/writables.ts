// The binary forms of keys and values: rawbytes, typed bytes, and how Java prints each.
import { isUtf8 } from 'node:buffer';
import { Failure } from '../base/errors.ts';
import { compareText } from '../base/text.ts';
import { type Writable, WRITABLES } from './formats.ts';
import { formatFloat, formatReal } from './java-numbers.ts';
import { decodeText } from './partitioners.ts';
import { sized, toStored } from './stored-writables.ts';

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
// For each class that typed bytes have a code for: that code, and the class whose stored form follows it.
const TYPED: Partial<Record<Writable, [code: number, storedAs: Writable]>> = {
  bytes: [CODE.bytes, 'bytes'],
  byte: [CODE.byte, 'byte'],
  boolean: [CODE.bool, 'boolean'],
  int: [CODE.int, 'int'],
  vint: [CODE.int, 'int'],
  long: [CODE.long, 'long'],
  vlong: [CODE.long, 'long'],
  float: [CODE.float, 'float'],
  double: [CODE.double, 'double'],
};

/** A field as `rawbytes` gives it to a script: its length, and then the form in which Hadoop stores it. */
export function asRawBytes(type: Writable, field: Buffer): Buffer {
  return sized(type === 'bytes' || type === 'typed' ? field : toStored(type, field));
}

export function asTypedBytes(type: Writable, field: Buffer): Buffer {
  const typed = (code: number, rest: Buffer): Buffer => Buffer.concat([Buffer.of(code), rest]);
  if (type === 'typed') return field;
  if (type === 'text') return typed(CODE.string, sized(printedOf(type, field)));
  const known = TYPED[type];
  if (known) return typed(known[0], toStored(known[1], field));
  return typed(WRITABLE_CODE, sized(Buffer.concat([sized(Buffer.from(WRITABLES[type])), toStored(type, field)])));
}

/** What `stringOf` gives, in UTF-8. */
export function printedOf(type: Writable, field: Buffer): Buffer {
  const isPrinted = type === 'text' ? isUtf8(field) : type !== 'bytes' && type !== 'typed' && type !== 'none';
  return isPrinted ? field : Buffer.from(stringOf(type, field));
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
  if (code === CODE.float) return formatFloat(bytes.readFloatBE(at + 1));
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

function countAt(bytes: Buffer, at: number): number {
  const count = bytes.readInt32BE(at);
  if (count < 0) throw new Failure(`it gives a field the length ${count}`);
  return count;
}
