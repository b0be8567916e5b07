// Keys and values as Java's `Writable.write` stores them, and as the rest of mrpipe holds them.
import { Failure } from '../base/errors.ts';
import { formatFloat, formatReal } from './java-numbers.ts';
import type { Writable } from './formats.ts';

interface FixedWidth {
  size: number;
  read(stored: Buffer): number | bigint | boolean | string;
  write(stored: Buffer, printed: string): void;
}

const FIXED_WIDTH: Partial<Record<Writable, FixedWidth>> = {
  boolean: {
    size: 1,
    read: (stored) => stored[0] !== 0,
    write: (stored, text) => stored.writeInt8(+(text === 'true')),
  },
  byte: { size: 1, read: (stored) => stored.readInt8(), write: (stored, text) => stored.writeInt8(+text) },
  short: { size: 2, read: (stored) => stored.readInt16BE(), write: (stored, text) => stored.writeInt16BE(+text) },
  int: { size: 4, read: (stored) => stored.readInt32BE(), write: (stored, text) => stored.writeInt32BE(+text) },
  long: {
    size: 8,
    read: (stored) => stored.readBigInt64BE(),
    write: (stored, text) => stored.writeBigInt64BE(BigInt(text)),
  },
  float: {
    size: 4,
    read: (stored) => formatFloat(stored.readFloatBE()),
    write: (stored, text) => stored.writeFloatBE(+text),
  },
  double: {
    size: 8,
    read: (stored) => formatReal(stored.readDoubleBE()),
    write: (stored, text) => stored.writeDoubleBE(+text),
  },
};

/** The bytes in which Hadoop stores a field. */
export function toStored(type: Writable, field: Buffer): Buffer {
  if (type === 'text') return Buffer.concat([variableInt(field.length), field]);
  if (type === 'bytes' || type === 'typed') return sized(field);
  if (type === 'vint' || type === 'vlong') return variableInt(BigInt(field.toString()));
  const fixed = FIXED_WIDTH[type];
  const stored = Buffer.alloc(fixed?.size ?? 0);
  fixed?.write(stored, field.toString());
  return stored;
}

/** The field that some stored bytes hold. It throws unless they are exactly one value of the type. */
export function fromStored(type: Writable, stored: Buffer): Buffer {
  if (type === 'text') {
    const start = variableIntSize(stored[0]);
    if (start <= stored.length && readVariableInt(stored, 0) === stored.length - start) return stored.subarray(start);
  } else if (type === 'bytes' || type === 'typed') {
    if (stored.length >= 4 && stored.readInt32BE() === stored.length - 4) return stored.subarray(4);
  } else if (type === 'vint' || type === 'vlong') {
    const number = stored.length === variableIntSize(stored[0]) ? readVariableLong(stored, 0) : undefined;
    const fits = number !== undefined && (type === 'vlong' || BigInt.asIntN(32, number) === number);
    if (fits) return Buffer.from(String(number));
  } else if (stored.length === (FIXED_WIDTH[type]?.size ?? 0)) {
    return Buffer.from(String(FIXED_WIDTH[type]?.read(stored) ?? ''));
  }
  throw new Failure(`${stored.length} bytes are not one value of their class`);
}

/** The length of `toStored` for a field. Only a number of variable width needs a look at its digits. */
export function storedSize(type: Writable, bytes: Buffer, start: number, end: number): number {
  const length = end - start;
  if (type === 'text') return length + (length < 0x80 ? 1 : 5 - (Math.clz32(length) >> 3));
  if (type === 'bytes' || type === 'typed') return 4 + length;
  return FIXED_WIDTH[type]?.size ?? toStored(type, bytes.subarray(start, end)).length;
}

/** Some bytes, after their length in four. */
export function sized(bytes: Buffer): Buffer {
  const whole = Buffer.allocUnsafe(4 + bytes.length);
  whole.writeInt32BE(bytes.length);
  bytes.copy(whole, 4);
  return whole;
}

/** Hadoop's VInt and VLong: one byte from -112 to 127, and otherwise a byte that gives the sign and how many follow. */
export function variableInt(number: number | bigint): Buffer {
  if (number >= -112 && number <= 127) return Buffer.of(Number(number));
  const hex = (number < 0 ? ~BigInt(number) : number).toString(16);
  const digits = Buffer.from(hex.length % 2 === 0 ? hex : `0${hex}`, 'hex');
  return Buffer.of((number < 0 ? -120 : -112) - digits.length, ...digits);
}

/** The bytes that a VInt takes, which its first one tells. */
export function variableIntSize(first: number): number {
  return first >= 0x80 && first < 0x90 ? 9 - (first & 7) : 1;
}

/** Exact up to 2^53, which is past any length. */
export function readVariableInt(bytes: Buffer, at: number): number {
  return variableIntSize(bytes[at]) === 1 ? bytes.readInt8(at) : Number(readVariableLong(bytes, at));
}

function readVariableLong(bytes: Buffer, at: number): bigint {
  const size = variableIntSize(bytes[at]);
  if (size === 1) return BigInt(bytes.readInt8(at));
  const magnitude = BigInt(`0x${bytes.toString('hex', at + 1, at + size)}`);
  return BigInt.asIntN(64, bytes[at] < 0x88 ? ~magnitude : magnitude);
}
