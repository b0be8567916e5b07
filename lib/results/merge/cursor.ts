import { readSync } from 'node:fs';
import type { OpenPart } from './open-parts.ts';

const TAB = 9;
const LF = 10;

/** Steps through the lines of one part, in a reused buffer. */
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
