import type { DecodedArray, SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { DAY } from '../../base/calendar.ts';

const JULIAN_DAY_OF_1970 = 2_440_588n;

/** Stored integers, decimals or floating-point values, as the numbers that a CSV of them would hold. */
export function numbersOf(stored: DecodedArray, element: SchemaElement): Float64Array {
  if (stored instanceof Float64Array) return stored;
  if (stored instanceof Float32Array) return new Float64Array(stored).map(shortestSingle);
  if (element.logical_type?.type === 'FLOAT16') return Float64Array.from(stored as Uint8Array[], parseFloat16 as never);
  const scale = scaleOf(element);
  const integers = integersOf(stored, isUnsigned(element));
  const divisor = Number(`1e${scale}`);
  for (let i = 0; i < integers.length; i++) {
    // Dividing rounds once, as parsing does, as long as both numbers are exact.
    if (Math.abs(integers[i]) < 2 ** 53 && scale <= 22) integers[i] /= divisor;
    else integers[i] = Number(`${exactInteger(stored[i] as never, element)}e${-scale}`);
  }
  return integers;
}

/** Whole seconds since 1970, from 64-bit counts of `perSecond` or from INT96's day and nanoseconds. */
export function secondsOf(stored: DecodedArray, perSecond: number): Float64Array {
  if (!(stored instanceof BigInt64Array)) return Float64Array.from(stored as bigint[], secondsOfInt96);
  const words = wordsOf(stored);
  const seconds = new Float64Array(stored.length);
  for (let i = 0; i < seconds.length; i++) {
    const nearest = Math.round((words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0)) / perSecond);
    // A double cannot hold nanoseconds, but what is left over fits in the low word, where it is exact.
    const remainder = (words[2 * i] - Math.imul(nearest, perSecond)) | 0;
    seconds[i] = remainder < 0 ? nearest - 1 : nearest;
  }
  return seconds;
}

/** A stored integer with all its digits, before a decimal's scale is applied. */
export function exactInteger(stored: number | bigint | Uint8Array, element: SchemaElement): bigint {
  if (typeof stored === 'object') {
    return BigInt.asIntN(8 * stored.length, BigInt(`0x0${Buffer.from(stored).toString('hex')}`));
  }
  return isUnsigned(element) ? BigInt.asUintN(typeof stored === 'number' ? 32 : 64, BigInt(stored)) : BigInt(stored);
}

export function scaleOf({ logical_type, converted_type, scale }: SchemaElement): number {
  if (logical_type?.type === 'DECIMAL') return logical_type.scale;
  return converted_type === 'DECIMAL' ? (scale ?? 0) : 0;
}

function isUnsigned({ logical_type, converted_type }: SchemaElement): boolean {
  return logical_type?.type === 'INTEGER' ? !logical_type.isSigned : converted_type?.startsWith('UINT') === true;
}

function integersOf(stored: DecodedArray, unsigned: boolean): Float64Array {
  if (stored instanceof Int32Array) return new Float64Array(unsigned ? new Uint32Array(stored) : stored);
  if (!(stored instanceof BigInt64Array)) return Float64Array.from(stored as Uint8Array[], bigEndian);
  const words = wordsOf(stored);
  const integers = new Float64Array(stored.length);
  for (let i = 0; i < integers.length; i++) {
    integers[i] = (unsigned ? words[2 * i + 1] >>> 0 : words[2 * i + 1]) * 2 ** 32 + (words[2 * i] >>> 0);
  }
  return integers;
}

// Reading an element of a BigInt64Array allocates, so its two 32-bit halves are read instead.
function wordsOf(stored: BigInt64Array): Int32Array {
  return new Int32Array(stored.buffer, stored.byteOffset, 2 * stored.length);
}

function bigEndian(bytes: Uint8Array): number {
  let value = bytes[0] >= 0x80 ? -1 : 0;
  for (const byte of bytes) value = value * 256 + byte;
  return value;
}

function secondsOfInt96(stored: bigint): number {
  return Number((stored >> 64n) - JULIAN_DAY_OF_1970) * DAY + Number(BigInt.asUintN(64, stored) / 1_000_000_000n);
}

/** 8.3 stored in single precision is 8.300000190734863 in double. This gives 8.3 back. */
function shortestSingle(value: number): number {
  for (let scale = 1; scale <= 1e22; scale *= 10) {
    const short = Math.round(value * scale) / scale;
    if (Math.fround(short) === value) return short;
  }
  return value;
}
