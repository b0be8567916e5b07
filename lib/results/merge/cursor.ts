import { readSync } from 'node:fs';
import { LF, TAB } from '../../base/lines.ts';
import type { ResultShape } from '../../protocol/columns.ts';

/** Where a part's bytes lie in an open local file. */
export interface OpenPart {
  fd: number;
  start: number;
  end: number;
}

/** Steps through the lines of one part, in a reused buffer. It finds the fields and the line end in one pass. */
export class Cursor {
  bytes: Buffer;
  /** Field `i` of the current line runs from `starts[i]` to just before the separator at `starts[i + 1] - 1`. */
  readonly starts: Int32Array;
  /** Just past the current line's LF. */
  lineEnd = 0;
  private filled = 0;
  private position: number;
  private readonly part: OpenPart;

  constructor(part: OpenPart, columns: number, bufferSize: number) {
    this.part = part;
    this.position = part.start;
    this.starts = new Int32Array(columns + 1);
    this.bytes = Buffer.allocUnsafe(Math.min(bufferSize, part.end - part.start) + 1);
  }

  /** Moves to the next line, or returns false at the end. */
  advance(): boolean {
    do {
      const { bytes, starts, filled } = this;
      let field = 0;
      starts[0] = this.lineEnd;
      for (let at = this.lineEnd; at < filled; at++) {
        const byte = bytes[at];
        if (byte > LF) continue;
        if (byte === TAB && field < starts.length - 1) starts[++field] = at + 1;
        if (byte !== LF) continue;
        while (field < starts.length - 1) starts[++field] = at + 1;
        this.lineEnd = at + 1;
        return true;
      }
    } while (this.refill());
    return false;
  }

  private refill(): boolean {
    const unread = this.bytes.subarray(this.lineEnd, this.filled);
    if (unread.length > this.bytes.length / 2) this.bytes = Buffer.allocUnsafe(this.bytes.length * 2);
    unread.copy(this.bytes);
    const wanted = Math.min(this.bytes.length - unread.length, this.part.end - this.position);
    const read = wanted === 0 ? 0 : readSync(this.part.fd, this.bytes, unread.length, wanted, this.position);
    this.position += read;
    this.lineEnd = 0;
    this.filled = unread.length + read;
    if (read === 0 && unread.length > 0) this.bytes[this.filled++] = LF;
    return this.filled > 0;
  }
}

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
    for (let i = 0; i < keys.length; i++) {
      const { field, sign, isNumber } = keys[i];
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
