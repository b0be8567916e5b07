import { StringDecoder } from 'node:string_decoder';
import { Failure } from '../protocol/errors.ts';
import { chunksOf } from './descriptors.ts';

/** Escaping can double a record of the largest size that the input layer reads. */
export const LONGEST_LINE = 32 * 2 ** 20;

/**
 * LF-ended lines on demand. A stream pushes, which would force a reducer to hold a group's values or to be written as
 * callbacks. Pulling lets it be a plain loop.
 */
export class LineReader {
  /** Of the line last returned. */
  lineNumber = 0;
  private readonly chunks: Iterator<Buffer, unknown>;
  private readonly decoder = new StringDecoder('utf8');
  private lines: string[] = [];
  private index = 0;
  private unfinished = '';
  private ended = false;

  constructor(fd: number) {
    this.chunks = chunksOf(fd);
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
      this.ended = true;
      return;
    }
    this.lines = this.decoder.write(chunk.value).split('\n');
    this.lines[0] = this.unfinished + this.lines[0];
    this.unfinished = this.lines.pop() ?? '';
    if (this.unfinished.length > LONGEST_LINE) throw lineTooLong(`line ${this.lineNumber + 1} of the input`);
  }
}

export function lineTooLong(which: string): Failure {
  return new Failure(`${which} is longer than the limit of 32 MB. Check that it is text with line ends.`);
}
