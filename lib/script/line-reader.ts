import { StringDecoder } from 'node:string_decoder';
import { lineTooLong, LONGEST_LINE } from '../base/lines.ts';

/**
 * LF-ended lines on demand. A stream pushes, which would force a reducer to hold a group's values or to be written as
 * callbacks. Pulling lets it be a plain loop. Unlike `textLines`, it bounds a line, and it looks for escapes once a
 * chunk, which spares the reducer a search of every field.
 */
export class LineReader {
  /** Of the line last returned. */
  lineNumber = 0;
  /** The line last returned is Latin-1 with no escapes, so that its fields are their own text and `<` is byte order. */
  isPlain = false;
  private readonly chunks: Iterator<Buffer, unknown>;
  private readonly decoder = new StringDecoder('utf8');
  private lines: string[] = [];
  private index = 0;
  private unfinished = '';
  private ended = false;

  constructor(input: Iterable<Buffer>) {
    this.chunks = input[Symbol.iterator]();
  }

  next(): string | undefined {
    while (this.index === this.lines.length) {
      if (this.ended) return undefined;
      this.fill();
    }
    this.lineNumber++;
    return this.lines[this.index++];
  }

  private fill(): void {
    const chunk = this.chunks.next();
    this.index = 0;
    if (chunk.done) {
      const last = this.unfinished + this.decoder.end();
      this.lines = last === '' ? [] : [last];
      this.isPlain = false;
      this.ended = true;
      return;
    }
    const text = this.decoder.write(chunk.value);
    this.isPlain = isPlain(text) && isPlain(this.unfinished);
    this.lines = text.split('\n');
    this.lines[0] = this.unfinished + this.lines[0];
    this.unfinished = this.lines.pop() ?? '';
    if (this.unfinished.length > LONGEST_LINE) throw lineTooLong(`line ${this.lineNumber + 1} of the input`);
  }
}

function isPlain(text: string): boolean {
  return !text.includes('\\') && !text.includes('\x0e') && !/[^\0-\xff]/.test(text);
}
