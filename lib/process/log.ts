import type { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import split2 from 'split2';

/** A log is held back this long, so that a task that fails sooner has it shown only once, in the failure's report. */
export const ECHO_DELAY_MS = 1500;

const HEAD = 4 << 10;
const TAIL = 16 << 10;
const LONGEST_LINE = 64 << 10;
const MOST_UNSHOWN = 512 << 10;

/** A child's output as lines. With `maxLength`, a longer line is skipped. */
export function linesOf(stream: Readable | null, maxLength?: number): AsyncIterable<string> {
  const framing = { maxLength, skipOverflow: true };
  return (stream as Readable).pipe(split2(framing));
}

/** Adds a line to a log that holds only its `first` and its `last` lines, since a child may write without end. */
export function keepEnds(log: string[], line: string, first: number = 100, last: number = first): void {
  if (log.push(line) > first + last) log.splice(first, 1);
}

/** A task's stderr in bounded memory. It cuts a long line short, where split2 would hold all of it or drop it. */
export class TaskLog {
  private readonly prefix: string;
  private readonly onReport: (report: string) => void;
  private readonly decoder = new StringDecoder();
  private partial = '';
  private head = '';
  private tail = '';
  private hasGap = false;
  private unshown = '';

  /** Lines that start with `prefix` go to `onReport` without it, and not into the log. */
  constructor(prefix: string, onReport: (report: string) => void) {
    this.prefix = prefix;
    this.onReport = onReport;
  }

  write(chunk: Buffer): void {
    const text = this.partial + this.decoder.write(chunk);
    // A final CR may be half of a CRLF.
    const complete = Math.max(text.lastIndexOf('\n'), text.slice(0, -1).lastIndexOf('\r')) + 1;
    this.partial = text.slice(complete, complete + LONGEST_LINE);
    this.addLines(text.slice(0, complete));
  }

  /** Call it when a process has closed its stderr. */
  flush(): void {
    const last = this.partial + this.decoder.end();
    this.partial = '';
    if (last !== '') this.addLines(`${last}\n`);
  }

  /** The start and the end of the log. */
  text(): string {
    return this.hasGap ? `${this.head}\n[...]\n${this.tail}` : this.head + this.tail;
  }

  /** The lines since the last call. */
  takeUnshown(): string {
    const { unshown } = this;
    this.unshown = '';
    return unshown;
  }

  private addLines(raw: string): void {
    let lines = raw.replace(/\r\n?/g, '\n');
    if (lines.includes(this.prefix)) lines = this.withoutReports(lines);
    if (this.unshown.length < MOST_UNSHOWN) this.unshown += lines;
    const room = HEAD - this.head.length;
    this.head += lines.slice(0, room);
    const tail = this.tail + lines.slice(room);
    this.hasGap ||= tail.length > TAIL;
    this.tail = tail.slice(-TAIL);
  }

  private withoutReports(lines: string): string {
    let kept = '';
    for (const line of lines.slice(0, -1).split('\n')) {
      if (line.startsWith(this.prefix)) this.onReport(line.slice(this.prefix.length));
      else kept += `${line}\n`;
    }
    return kept;
  }
}
