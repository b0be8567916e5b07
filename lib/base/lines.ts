import { ByteBuilder } from './byte-builder.ts';
import { Failure } from './errors.ts';

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;

/** Anything longer is refused, as it could not be shuffled in bounded memory. */
const LONGEST_RECORD = 64 << 20;

/** Records that lie in one buffer, without their terminators. They are valid until their reader is next called. */
export interface Records {
  bytes: Buffer;
  /** Record i runs from `bounds[2 * i]` up to `bounds[2 * i + 1]`. */
  bounds: Int32Array;
  count: number;
  /** Where `bytes` starts in the stream. */
  offset: number;
  /** Whether each ends in one LF, straight before the next, so that all can be passed on as one slice. */
  plain: boolean;
}

export interface RecordRules {
  /** Ends a record in place of LF, CRLF and CR. */
  delimiter?: Buffer;
  /** A record of this size or more, with its terminator, is skipped. */
  skipFrom?: number;
  /** The stream starts in the middle of a record, which is not ours. */
  midRecord?: boolean;
  offset?: number;
  longest?: number;
}

/** Cuts a stream into records as Hadoop's line reader does. It works on bytes, which need not be UTF-8. */
export class RecordReader {
  /** Where each record that was skipped for its size is reported. */
  onSkip: (offset: number) => void = () => {};
  private readonly delimiter: Buffer | undefined;
  private readonly skipFrom: number;
  private readonly longest: number;
  private buffer = Buffer.alloc(0);
  private bounds = new Int32Array(256);
  private count = 0;
  private plain = true;
  private offset: number;
  private start = 0;
  private scanned = 0;
  private filled = 0;
  private discarding: boolean;

  constructor({
    delimiter,
    skipFrom = Infinity,
    midRecord = false,
    offset = 0,
    longest = LONGEST_RECORD,
  }: RecordRules = {}) {
    this.delimiter = delimiter?.length ? delimiter : undefined;
    this.skipFrom = skipFrom;
    this.longest = longest;
    this.discarding = midRecord;
    this.offset = offset;
  }

  /** The earliest place in the stream at which a record still to come can start. */
  get position(): number {
    return this.offset + this.start;
  }

  /** The records that `chunk` completes. */
  push(chunk: Uint8Array): Records {
    this.append(chunk);
    if (this.delimiter) this.findDelimiters(this.delimiter);
    else this.findLineEnds();
    if (!this.discarding && this.scanned - this.start >= this.skipFrom) {
      this.onSkip(this.position);
      this.discarding = true;
    }
    if (this.discarding) this.start = this.scanned;
    if (this.filled - this.start > this.longest) throw new RecordTooLong(this.position);
    return this.found();
  }

  /** The last record, if nothing ended it. */
  end(): Records {
    const endsInCr = !this.delimiter && this.scanned < this.filled;
    if (this.start < this.filled) this.take(endsInCr ? this.filled - 1 : this.filled, this.filled);
    this.plain = false;
    return this.found();
  }

  private append(chunk: Uint8Array): void {
    const { buffer, start, filled } = this;
    const needed = filled - start + chunk.length;
    if (needed > buffer.length) this.buffer = Buffer.allocUnsafe(needed * 4);
    if (start > 0 || this.buffer !== buffer) buffer.copy(this.buffer, 0, start, filled);
    this.buffer.set(chunk, filled - start);
    this.offset += start;
    this.scanned -= start;
    this.start = 0;
    this.filled = needed;
  }

  private findLineEnds(): void {
    const { buffer, filled } = this;
    // A final CR waits for the byte that says whether it is half of a CRLF.
    const stop = buffer[filled - 1] === CR ? filled - 1 : filled;
    let at = this.scanned;
    for (; at < stop; at++) {
      const byte = buffer[at];
      if (byte > CR) continue;
      if (byte === LF) this.take(at, at + 1);
      else if (byte === CR) {
        this.plain = false;
        this.take(at, (buffer[at + 1] === LF ? ++at : at) + 1);
      }
    }
    this.scanned = at;
  }

  private findDelimiters(delimiter: Buffer): void {
    const bytes = this.buffer.subarray(0, this.filled);
    this.plain = false;
    for (let at = bytes.indexOf(delimiter, this.scanned); at >= 0; at = bytes.indexOf(delimiter, this.start)) {
      this.take(at, at + delimiter.length);
    }
    this.scanned = Math.max(this.start, this.filled - delimiter.length + 1);
  }

  private take(end: number, next: number): void {
    if (this.discarding) this.discarding = false;
    else if (next - this.start >= this.skipFrom) {
      this.plain = false;
      this.onSkip(this.position);
    } else {
      if (this.count * 2 === this.bounds.length) this.growBounds();
      this.bounds[this.count * 2] = this.start;
      this.bounds[this.count++ * 2 + 1] = end;
    }
    this.start = next;
  }

  private growBounds(): void {
    const larger = new Int32Array(this.bounds.length * 4);
    larger.set(this.bounds);
    this.bounds = larger;
  }

  private found(): Records {
    const { buffer, bounds, count, offset, plain } = this;
    this.count = 0;
    this.plain = true;
    return { bytes: buffer, bounds, count, offset, plain };
  }
}

export class RecordTooLong extends Failure {
  constructor(offset: number) {
    super(`the line at offset ${offset} is longer than ${LONGEST_RECORD >> 20} MiB`);
  }
}

/** Cuts a stream after each chunk's last LF, for readers that take many lines at once. A CR is ordinary data. */
export class WholeLines {
  private readonly lines = new ByteBuilder();
  private readonly rest = new ByteBuilder();

  /** The start of a line that no LF has ended yet. */
  get unfinished(): Buffer {
    return this.rest.bytes.subarray(0, this.rest.length);
  }

  /** The lines that `chunk` completes, if any, with their LFs. They are a copy, valid until the next call. */
  push(chunk: Buffer): Buffer {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      this.lines.add(this.rest.take());
      this.lines.add(chunk, 0, end);
    }
    this.rest.add(chunk, end);
    return this.lines.take();
  }

  /** The last line, with an LF added, if nothing ended it. */
  end(): Buffer {
    if (this.rest.length > 0) this.rest.addByte(LF);
    return this.rest.take();
  }
}

/** Chunks of whole lines, each valid until the next. Only the last can lack its LF. */
export function* wholeLines(chunks: Iterable<Buffer>): Generator<Buffer> {
  const cutter = new WholeLines();
  for (const chunk of chunks) {
    const lines = cutter.push(chunk);
    if (lines.length > 0) yield lines;
  }
  if (cutter.unfinished.length > 0) yield cutter.unfinished;
}

/** Lines of UTF-8 without their LFs, for a caller that cannot wait for a stream such as split2. */
export function* textLines(chunks: Iterable<Buffer>): Generator<string, undefined> {
  for (const lines of wholeLines(chunks)) {
    yield* lines.toString('utf8', 0, lines.length - (lines.at(-1) === LF ? 1 : 0)).split('\n');
  }
}

/** The longest line that a script reads. Escaping can double a record of the largest size that the input layer reads. */
export const LONGEST_LINE = 32 * 2 ** 20;

export function lineTooLong(which: string): Failure {
  return new Failure(`${which} is longer than the limit of 32 MB. Check that it is text with line ends.`);
}
