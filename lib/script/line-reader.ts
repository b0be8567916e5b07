import { LF, lineTooLong, LONGEST_LINE, WholeLines } from '../base/lines.ts';

/** Chunks of lines that all end in LF, each valid until the next. `linesRead` numbers a line that is too long. */
export function* boundedLines(input: Iterable<Buffer>, linesRead: () => number): Generator<Buffer, undefined> {
  const cutter = new WholeLines();
  for (const chunk of input) {
    const isWhole = chunk[chunk.length - 1] === LF && cutter.unfinished.length === 0;
    const lines = isWhole ? chunk : cutter.push(chunk);
    if (lines.length > 0) yield lines;
    if (cutter.unfinished.length > LONGEST_LINE) throw lineTooLong(`line ${linesRead() + 1} of the input`);
  }
  if (cutter.unfinished.length > 0) yield cutter.end();
}

/** LF-ended lines on demand. A stream pushes, which would force its reader to hold lines or to be written as callbacks. */
export class LineReader {
  /** Of the line last returned. */
  lineNumber = 0;
  private readonly chunks: Iterator<Buffer, undefined>;
  private lines: string[] = [];
  private index = 0;

  constructor(input: Iterable<Buffer>) {
    this.chunks = boundedLines(input, () => this.lineNumber);
  }

  next(): string | undefined {
    if (this.index === this.lines.length) {
      const chunk = this.chunks.next().value;
      if (!chunk) return undefined;
      this.lines = chunk.toString('utf8', 0, chunk.length - 1).split('\n');
      this.index = 0;
    }
    this.lineNumber++;
    return this.lines[this.index++];
  }
}
