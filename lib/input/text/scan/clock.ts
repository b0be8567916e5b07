import { secondsOf } from '../../cells/dates.ts';

const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const COLON = 58;
const LETTER_A = 65;
const LETTER_M = 77;
const LETTER_P = 80;
const LETTER_T = 84;
const LETTER_Z = 90;

/** Seconds since midnight of a cell that ends like ` 08:55:43`, as most do, or -1. It takes four bytes at a time. */
export function fullClock(view: DataView, end: number): number {
  // `08:5` and `5:43`, with the digits as their values and the colons as zero.
  const head = view.getInt32(end - 8) ^ 0x30303a30;
  const tail = view.getInt32(end - 4) ^ 0x303a3030;
  // The sums carry into a high nibble wherever a byte is more than its place allows: 29:59:59.
  if ((head | tail | (head + 0x0d060f0a) | (tail + 0x060f0a06)) & 0xf0f0f0f0) return -1;
  const hour = (head >> 24) * 10 + ((head >> 16) & 15);
  const before = view.getUint8(end - 9);
  if (hour > 23 || (before !== SPACE && before !== LETTER_T) || (view.getUint8(end - 10) ^ ZERO) > 9) return -1;
  return hour * 3600 + (head & 15) * 600 + (tail >> 24) * 60 + ((tail >> 8) & 15) * 10 + (tail & 15);
}

/** Where the seconds end in a cell like `2024-01-31T08:55:43.123+01:00`. Any other form gives the cell's end. */
export function endOfClock(bytes: Uint8Array, start: number, end: number): number {
  let at = start + 19;
  if (at > end) return end;
  if (bytes[at] === POINT && digitAt(bytes, at + 1) <= 9) for (at += 2; at < end && digitAt(bytes, at) <= 9;) at++;
  if (at + 1 === end && bytes[at] === LETTER_Z) at++;
  else if (at + 6 === end && (bytes[at] === PLUS || bytes[at] === MINUS) && bytes[at + 3] === COLON) {
    const digits = digitAt(bytes, at + 1) + digitAt(bytes, at + 2) + digitAt(bytes, at + 4) + digitAt(bytes, at + 5);
    if (digits <= 36) at = end;
  }
  return at === end ? start + 19 : end;
}

/** The offset, in seconds, of a cell that `endOfClock` has shortened. NaN if it has only a fraction of a second. */
export function offsetAt(bytes: Uint8Array, end: number): number {
  if (bytes[end - 1] === LETTER_Z) return 0;
  const sign = bytes[end - 6];
  if (sign !== PLUS && sign !== MINUS) return NaN;
  const twoDigits = (at: number): number => digitAt(bytes, at) * 10 + digitAt(bytes, at + 1);
  const seconds = secondsOf(twoDigits(end - 5), twoDigits(end - 2), 0, undefined);
  return sign === MINUS ? 0 - seconds : seconds;
}

/** Where the date ends in a cell that may go on with a time, or -1. */
export function endOfDate(bytes: Uint8Array, start: number, end: number): number {
  for (let at = Math.min(start + 11, end - 5); at >= start + 6; at--) {
    if ((bytes[at] === SPACE || bytes[at] === LETTER_T) && digitAt(bytes, at - 1) <= 9) return at;
  }
  return -1;
}

/** Seconds since midnight of `8:55`, `08:55:43` or `8:55:43 AM`. Any other form gives NaN. */
export function parseClock(bytes: Uint8Array, start: number, end: number): number {
  const isShort = bytes[start + 1] === COLON;
  const hour = isShort ? digitAt(bytes, start) : digitAt(bytes, start) * 10 + digitAt(bytes, start + 1);
  let at = isShort ? start + 1 : start + 2;
  if (bytes[at] !== COLON) return NaN;
  const minute = digitAt(bytes, at + 1) * 10 + digitAt(bytes, at + 2);
  let second = 0;
  at += 3;
  if (at < end && bytes[at] === COLON) {
    second = digitAt(bytes, at + 1) * 10 + digitAt(bytes, at + 2);
    at += 3;
  }
  if (at === end) return secondsOf(hour, minute, second, undefined);
  if (at + 3 !== end || bytes[at] !== SPACE || bytes[at + 2] !== LETTER_M) return NaN;
  const half = bytes[at + 1];
  return half === LETTER_A || half === LETTER_P ? secondsOf(hour, minute, second, half === LETTER_A ? 'a' : 'p') : NaN;
}

// A byte that is no digit gives 100, which no part of a clock accepts.
function digitAt(bytes: Uint8Array, at: number): number {
  const digit = bytes[at] - ZERO;
  return digit >= 0 && digit <= 9 ? digit : 100;
}
