import type { DecodedArray, SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { DAY } from '../../base/calendar.ts';

const JULIAN_DAY_OF_1970 = 2_440_588n;

/**
 * Stored integers, decimals or floating-point values, as the numbers that a CSV of them would hold. Those of 64 bits
 * are overwritten, since new memory for each page costs more than the arithmetic.
 */
export function numbersOf(stored: DecodedArray, element: SchemaElement): Float64Array {
  if (stored instanceof Float64Array) return stored;
  if (stored instanceof Float32Array) return new Float64Array(stored).map(shortestSingle);
  if (element.logical_type?.type === 'FLOAT16') return Float64Array.from(stored as Uint8Array[], parseFloat16 as never);
  if (stored instanceof BigInt64Array) return numbersOfInt64(stored, element);
  const scale = scaleOf(element);
  const integers = integersOf(stored, isUnsigned(element));
  const [divisor, limit] = [Number(`1e${scale}`), divisibleBelow(scale)];
  for (let i = 0; i < integers.length; i++) {
    integers[i] = Math.abs(integers[i]) < limit ? integers[i] / divisor : parsed(stored[i] as never, element);
  }
  return integers;
}

function numbersOfInt64(stored: BigInt64Array, element: SchemaElement): Float64Array {
  const scale = scaleOf(element);
  const numbers = numbersOver(stored);
  const words = wordsOf(stored);
  const [divisor, limit, unsigned] = [Number(`1e${scale}`), divisibleBelow(scale), isUnsigned(element)];
  for (let i = 0; i < numbers.length; i++) {
    i = divideWhileExact(words, numbers, i, divisor, limit, unsigned);
    if (i < numbers.length) numbers[i] = parsed(stored[i], element);
  }
  return numbers;
}

/** Returns the place of the first integer that it left as it was. */
function divideWhileExact(
  words: Int32Array,
  numbers: Float64Array,
  from: number,
  divisor: number,
  limit: number,
  unsigned: boolean,
): number {
  for (let i = from; i < numbers.length; i++) {
    const integer = words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
    if (Math.abs(integer) >= limit || (unsigned && integer < 0)) return i;
    numbers[i] = integer / divisor;
  }
  return numbers.length;
}

/** Dividing rounds once, as parsing does, as long as both numbers are exact. */
function divisibleBelow(scale: number): number {
  return scale <= 22 ? 2 ** 53 : 0;
}

function parsed(stored: number | bigint | Uint8Array, element: SchemaElement): number {
  return Number(`${exactInteger(stored, element)}e${-scaleOf(element)}`);
}

/** Whole seconds since 1970, from 64-bit counts of `perSecond`, which it overwrites, or from INT96's day and nanoseconds. */
export function secondsOf(stored: DecodedArray, perSecond: number): Float64Array {
  if (!(stored instanceof BigInt64Array)) return Float64Array.from(stored as bigint[], secondsOfInt96);
  const words = wordsOf(stored);
  const seconds = numbersOver(stored);
  for (let i = 0; i < seconds.length; i++) {
    const nearest = Math.round((words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0)) / perSecond);
    // A double cannot hold nanoseconds, but what is left over fits in the low word, where it is exact.
    const remainder = (words[2 * i] - Math.imul(nearest, perSecond)) | 0;
    seconds[i] = remainder < 0 ? nearest - 1 : nearest;
  }
  return seconds;
}

export function secondsOfDays(days: Int32Array): Float64Array {
  const seconds = new Float64Array(days);
  for (let i = 0; i < seconds.length; i++) seconds[i] *= DAY;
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
  return Float64Array.from(stored as Uint8Array[], bigEndian);
}

function numbersOver(stored: BigInt64Array): Float64Array {
  return new Float64Array(stored.buffer, stored.byteOffset, stored.length);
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
