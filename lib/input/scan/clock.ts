import { secondsOf } from '../cells/dates.ts';

const [SPACE, COLON, ZERO, LETTER_A, LETTER_M, LETTER_P, LETTER_T] = Buffer.from(' :0AMPT');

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

// Anything else comes out too large for a clock.
function digitAt(bytes: Uint8Array, at: number): number {
  const digit = bytes[at] - ZERO;
  return digit >= 0 && digit <= 9 ? digit : 100;
}
