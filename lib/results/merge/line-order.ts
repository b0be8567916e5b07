import type { ResultShape } from '../../protocol/columns.ts';
import type { Cursor } from './cursor.ts';

const BACKSLASH = 92;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
// What each byte stands for after a backslash, or 0 where that is no escape.
const ESCAPED = new Uint8Array(256);
for (const [letter, meant] of ['\\\\', 't\t', 'r\r', 'n\n']) ESCAPED[letter.charCodeAt(0)] = meant.charCodeAt(0);

/**
 * Compares the current lines of two cursors. Ties, and every line where a job promises no order, go by each column
 * in turn as text. That is the shuffle's order, so rows that start with their key merge as one reducer writes them.
 */
export function lineOrder({ columns, order }: ResultShape): (a: Cursor, b: Cursor) => number {
  const keys = order.map(({ column, descending }) => {
    const field = columns.findIndex(({ name }) => name === column);
    return { field, sign: descending ? -1 : 1, isNumber: ['integer', 'decimal'].includes(columns[field].type) };
  });
  keys.push(...columns.map((_, field) => ({ field, sign: 1, isNumber: false })));
  return (a, b) => {
    for (const { field, sign, isNumber } of keys) {
      const difference = isNumber ? compareNumbers(a, b, field) : compareTexts(a, b, field);
      if (difference !== 0) return difference * sign;
    }
    return 0;
  };
}

function compareTexts(a: Cursor, b: Cursor, field: number): number {
  const aEnd = a.starts[field + 1] - 1;
  const bEnd = b.starts[field + 1] - 1;
  let i = a.starts[field];
  let j = b.starts[field];
  while (i < aEnd && j < bEnd) {
    let x = a.bytes[i++];
    let y = b.bytes[j++];
    if (x === BACKSLASH && ESCAPED[a.bytes[i]] !== 0) x = ESCAPED[a.bytes[i++]];
    if (y === BACKSLASH && ESCAPED[b.bytes[j]] !== 0) y = ESCAPED[b.bytes[j++]];
    if (x !== y) return x - y;
  }
  return Number(i < aEnd) - Number(j < bEnd);
}

// Digit by digit, since a double cannot tell 9007199254740993 from its neighbour. An empty field comes first.
function compareNumbers(a: Cursor, b: Cursor, field: number): number {
  const aEnd = a.starts[field + 1] - 1;
  const bEnd = b.starts[field + 1] - 1;
  let i = a.starts[field];
  let j = b.starts[field];
  if (i >= aEnd || j >= bEnd) return Number(i < aEnd) - Number(j < bEnd);
  const isNegative = a.bytes[i] === MINUS;
  if (isNegative !== (b.bytes[j] === MINUS)) return isNegative ? -1 : 1;
  if (isNegative) [i, j] = [i + 1, j + 1];
  while (a.bytes[i] === ZERO) i++;
  while (b.bytes[j] === ZERO) j++;
  let difference = wholeDigits(a.bytes, i, aEnd) - wholeDigits(b.bytes, j, bEnd);
  for (; difference === 0 && (i < aEnd || j < bEnd); i++, j++) {
    difference = digitAt(a.bytes, i, aEnd) - digitAt(b.bytes, j, bEnd);
  }
  return isNegative ? -difference : difference;
}

function wholeDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== POINT) at++;
  return at - start;
}

// The points line up, so each counts as a zero, as does what follows the last digit.
function digitAt(bytes: Buffer, at: number, end: number): number {
  return at < end && bytes[at] !== POINT ? bytes[at] : ZERO;
}
