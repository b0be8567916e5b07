import { Failure } from '../../base/errors.ts';
import { CR, LF, TAB } from '../../base/lines.ts';

const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const BACKSLASH = 92;
const OPEN_BRACKET = 91;
const CLOSE_BRACKET = 93;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

/**
 * Puts each record of an array on a line, and so too records that follow one another over many lines, as jq prints
 * them. It follows only strings and nesting, and leaves it to the reader of the lines to find a record at fault.
 */
export async function* recordLines(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const cutter = new Cutter(name);
  for await (const chunk of chunks) yield cutter.push(chunk);
  cutter.end();
}

class Cutter {
  private readonly name: string;
  /** Inside the record, if any. */
  private depth = 0;
  private isInArray = false;
  private isInString = false;
  private isEscaped = false;
  /** Something that is no container has been written since the last line end. */
  private isLineOpen = false;

  constructor(name: string) {
    this.name = name;
  }

  push(chunk: Buffer): Buffer {
    const out = Buffer.allocUnsafe(2 * chunk.length);
    let length = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      const isBreak = byte === LF || byte === CR;
      if (this.isInString) {
        // A tab is as much out of place in a string as a line break is, and keeps the record on its line.
        out[length++] = isBreak ? TAB : byte;
        this.isInString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (this.depth > 0) {
        const isBlank = isBreak || byte === SPACE || byte === TAB;
        if (!(isBlank && length > 0 && out[length - 1] === SPACE)) out[length++] = isBlank ? SPACE : byte;
        if (byte === QUOTE) this.isInString = true;
        else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.depth++;
        else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --this.depth === 0) out[length++] = LF;
      } else if (byte === COMMA || (byte === CLOSE_BRACKET && this.isInArray)) {
        if (this.isLineOpen) out[length++] = LF;
        this.isLineOpen = false;
        this.isInArray &&= byte === COMMA;
      } else if (byte === OPEN_BRACKET && !this.isInArray) {
        this.isInArray = true;
      } else if (byte > SPACE && !BYTE_ORDER_MARK.includes(byte)) {
        out[length++] = byte;
        this.isInString = byte === QUOTE;
        this.depth = byte === OPEN_BRACE || byte === OPEN_BRACKET ? 1 : 0;
        this.isLineOpen = this.depth === 0;
      }
    }
    return out.subarray(0, length);
  }

  end(): void {
    if (this.depth > 0 || this.isInArray || this.isInString) throw cutShort(this.name);
  }
}

export function cutShort(name: string): Failure {
  return new Failure(
    `${name} ends before its JSON does, so it is cut short or has a stray quote. Fetch or write it again.`,
  );
}
