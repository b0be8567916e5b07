import { Failure } from '../../base/errors.ts';
import { CR, LF } from '../../base/lines.ts';

export const RECORD_LIMIT = 16 * 2 ** 20;
// Small enough to stay in a core's cache from the read to the last column.
const READ_SIZE = 2 ** 18;
/** Room for a record's lines so far, one more line, and a read. */
export const WINDOW_CAPACITY = 2 * RECORD_LIMIT + 4 * READ_SIZE;

/** Something to read bytes from. `read` gives 0 at the end. */
export interface Source {
  read(target: Buffer, offset: number, most: number): number | Promise<number>;
  /** Reads the rest and drops it, for a writer that would fail on a closed pipe. */
  drain?(): Promise<void>;
  close(): void | Promise<void>;
}

/**
 * A view of whole lines that slides over a source, in one reused buffer. Unlike the readers in base/lines.ts, it reads
 * straight into the scanner's WebAssembly memory and finds only a read's last line end, so no byte is scanned twice.
 */
export class LineWindow {
  bytes: Buffer;
  /** The first line not yet consumed. Its reader moves this on. */
  position = 0;
  /** Where the last whole line ends, terminator included. */
  limit = 0;
  /** No more lines will come. */
  ended = false;
  private filled = 0;
  private readonly source: Source;
  private readonly name: string;

  /** Unless `bytes` has `WINDOW_CAPACITY`, it is replaced when it is outgrown. */
  constructor(source: Source, name: string, bytes: Buffer = Buffer.allocUnsafe(2 * READ_SIZE)) {
    this.source = source;
    this.name = name;
    this.bytes = bytes;
  }

  /** Drops what was consumed and reads more lines. Resolves to whether any are left. */
  async advance(): Promise<boolean> {
    this.bytes.copyWithin(0, this.position, this.filled);
    this.filled -= this.position;
    this.limit -= this.position;
    this.position = 0;
    // A record that waits for its end is searched again each time, so the window doubles.
    const wanted = Math.min(2 * this.limit, RECORD_LIMIT);
    while (!this.ended && this.limit <= wanted) await this.read();
    return this.position < this.limit;
  }

  /** Where the line that holds `from` starts. */
  lineStart(from: number): number {
    let start = from;
    while (start > this.position && this.bytes[start - 1] !== LF && this.bytes[start - 1] !== CR) start--;
    return start;
  }

  /** Where the terminator of the line that holds `from` is. */
  lineEnd(from: number): number {
    const { bytes, filled } = this;
    let end = from;
    while (end < filled && bytes[end] !== LF && bytes[end] !== CR) end++;
    return end;
  }

  /** Where the line after the terminator at `end` starts. */
  nextLine(end: number): number {
    return end + 1 < this.limit && this.bytes[end] === CR && this.bytes[end + 1] === LF ? end + 2 : end + 1;
  }

  private async read(): Promise<void> {
    if (this.filled + READ_SIZE >= this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.bytes.length);
    const { bytes, filled: before } = this;
    const count = await this.source.read(bytes, before, READ_SIZE);
    this.filled += count;
    if (count === 0) {
      this.ended = true;
      if (this.filled > this.limit && bytes[this.filled - 1] !== CR) bytes[this.filled++] = LF;
      this.limit = this.filled;
      return;
    }
    const fresh = Math.max(this.limit, before - 1);
    if (this.filled - this.limit > RECORD_LIMIT && this.lineEnd(fresh) - this.limit > RECORD_LIMIT) {
      throw lineTooLong(this.name);
    }
    // A CR at the very end may be half of a CRLF.
    let last = this.filled - (bytes[this.filled - 1] === CR ? 2 : 1);
    while (last >= fresh && bytes[last] !== LF && bytes[last] !== CR) last--;
    if (last >= fresh) this.limit = last + 1;
  }
}

export function lineTooLong(name: string): Failure {
  return new Failure(
    `${name} has a line longer than 16 MB, the limit for a record. Check that it is a table, with line ends.`,
  );
}
