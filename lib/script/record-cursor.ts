import { isAscii } from 'node:buffer';
import { LF, TAB } from '../base/lines.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import { boundedLines } from './line-reader.ts';

const BACKSLASH = 0x5c;
const SHIFT_OUT = 0x0e;
const NOTE_START = NOTE_PREFIX.charCodeAt(0);

/**
 * A position in a reducer's sorted input, which steps over notes. It compares each record with the one before as
 * bytes, and decodes only the fields that are asked for.
 */
export class RecordCursor {
  /** The chunk that holds the current record, with a character for each byte. */
  chunk = '';
  /** The record runs from `start` up to its line feed at `end`. */
  start = 0;
  end = -1;
  hasRecord = true;
  lineNumber = 0;
  bytesRead = 0;
  /** How many leading bytes the next record is to be compared by. */
  compared = 0;
  /** How many of them this record shares with the one before. The end of a line counts as a tab. */
  shared = 0;
  /** Whether it is the smaller of the two, in those bytes. */
  isOutOfOrder = false;
  /** Is told when an iterator over a group is read again after its end. */
  onSpent: (() => void) | undefined = undefined;
  private bytes: Buffer = Buffer.alloc(0);
  /** The chunk is ASCII with no escapes, so its fields are their own text. */
  private isPlain = false;
  private chunkBefore = '';
  private startBefore = 0;
  private readonly chunks: Iterator<Buffer, undefined>;
  private readonly onNote: (line: string) => void;

  constructor(input: Iterable<Buffer>, onNote: (line: string) => void) {
    this.chunks = boundedLines(input, () => this.lineNumber);
    this.onNote = onNote;
    this.advance();
  }

  advance(): void {
    const { chunk: before, start: from, compared } = this;
    this.chunkBefore = before;
    this.startBefore = from;
    if (!this.findRecord()) return;
    const { chunk, start } = this;
    for (let i = 0; i < compared; i++) {
      const was = before.charCodeAt(from + i);
      const is = chunk.charCodeAt(start + i);
      if (was === is && was !== LF) continue;
      const wasEnd = was === TAB || was === LF;
      const isEnd = is === TAB || is === LF;
      this.shared = wasEnd && isEnd ? i + 1 : i;
      this.isOutOfOrder = !wasEnd && (isEnd || was > is);
      return;
    }
    this.shared = compared;
  }

  /** Where the field that starts at `from` ends. */
  endOfField(from: number): number {
    const { chunk, end } = this;
    // Most fields are so short that a loop ends before indexOf would have begun.
    const stop = Math.min(end, from + 16);
    for (let at = from; at < stop; at++) if (chunk.charCodeAt(at) === TAB) return at;
    const tab = stop === end ? end : chunk.indexOf('\t', stop);
    return tab < 0 || tab > end ? end : tab;
  }

  /** A field of the current record, as the text that was emitted. */
  field(from: number, to: number): string {
    return this.isPlain || this.isPlainAt(from, to)
      ? this.chunk.slice(from, to)
      : unescapeField(this.bytes.toString('utf8', from, to));
  }

  /** Part of the current record, with its escapes. */
  raw(from: number, to: number): string {
    return this.isPlain || this.isPlainAt(from, to)
      ? this.chunk.slice(from, to)
      : this.bytes.toString('utf8', from, to);
  }

  /** These two are for messages and checks. */
  get line(): string | undefined {
    return this.hasRecord ? lineAt(this.chunk, this.start) : undefined;
  }

  get lineBefore(): string | undefined {
    return this.chunkBefore === '' ? undefined : lineAt(this.chunkBefore, this.startBefore);
  }

  private findRecord(): boolean {
    for (;;) {
      this.start = this.end + 1;
      if (this.start === this.chunk.length && !this.fill()) return (this.hasRecord = false);
      const { chunk, start } = this;
      this.end = chunk.indexOf('\n', start);
      this.lineNumber++;
      if (chunk.charCodeAt(start) !== NOTE_START || !chunk.startsWith(NOTE_PREFIX, start)) return true;
      this.onNote(this.raw(start, this.end));
    }
  }

  private fill(): boolean {
    const bytes = this.chunks.next().value;
    if (!bytes) return false;
    this.bytes = bytes;
    this.bytesRead += bytes.length;
    this.chunk = bytes.toString('latin1');
    this.isPlain = isAscii(bytes) && !bytes.includes(BACKSLASH) && !bytes.includes(SHIFT_OUT);
    this.start = 0;
    return true;
  }

  private isPlainAt(from: number, to: number): boolean {
    const { bytes } = this;
    for (let at = from; at < to; at++) {
      const byte = bytes[at];
      if (byte > 0x7f || byte === BACKSLASH || byte === SHIFT_OUT) return false;
    }
    return true;
  }
}

function lineAt(chunk: string, start: number): string {
  return Buffer.from(chunk.slice(start, chunk.indexOf('\n', start)), 'latin1').toString();
}
