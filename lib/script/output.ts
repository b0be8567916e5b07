import { LF, TAB } from '../base/lines.ts';
import { escapeField, escapeText } from '../protocol/escapes.ts';

const BATCH_SIZE = 1 << 16;
// Up to this length, a loop copies a text faster than a call of Buffer.write does.
const SHORT = 40;
const BACKSLASH = 0x5c;
const ZERO = 0x30;

const POWERS_OF_TEN = Int32Array.from({ length: 10 }, (_, power) => (power === 0 ? 0 : 10 ** power));

/** How many digits a whole number from 0 to 2^31 - 1 has. 1233 / 4096 is the share of a digit that a bit makes. */
export function digitsOf(value: number): number {
  const power = ((32 - Math.clz32(value)) * 1233) >> 12;
  return power + Number(value >= POWERS_OF_TEN[power]);
}

/**
 * Gathers a script's lines into batches of bytes. A line is given whole to `write`, or else piece by piece between
 * `beginLine` and `endLine`, which makes no string of it and takes about half the time.
 */
export class Output {
  /** Where batches of whole lines go. A batch is valid until the sink returns, unless the sink calls `renew`. */
  sink: (batch: Buffer) => void;
  /** Sees each record before it is written. */
  inspect: ((line: string) => void) | undefined;
  /** The records or result rows so far. */
  records = 0;
  /** The notes so far, and their bytes. */
  readonly notes = { count: 0, bytes: 0 };
  /** The bytes of records and notes that the sink has been given. */
  bytesWritten = 0;
  private bytes = Buffer.allocUnsafe(2 * BATCH_SIZE);
  private length = 0;
  private lineStart = 0;
  /** Whole lines that follow those in `bytes`. Encoding many at once is faster than encoding each. */
  private text = '';
  private refuse: (() => never) | undefined;

  constructor(sink: (batch: Buffer) => void) {
    this.sink = sink;
  }

  get hasWritten(): boolean {
    return this.bytesWritten > 0;
  }

  /** Takes one record, with its line feed. */
  write(line: string): void {
    this.inspect?.(line);
    this.records++;
    this.queue(line);
  }

  writeNote(line: string): void {
    this.notes.count++;
    this.notes.bytes += Buffer.byteLength(line);
    this.queue(line);
  }

  /** Starts a record, and drops any that an error left unfinished. */
  beginLine(): void {
    this.refuse?.();
    this.length = this.lineStart;
    if (this.text !== '') this.encodeQueued();
  }

  /** Adds text as it crosses the shuffle. */
  addField(text: string): void {
    if (!this.addIfPlain(text)) this.addLong(escapeField(text));
  }

  /** Adds text as a result holds it. */
  addCell(text: string): void {
    if (!this.addIfPlain(text)) this.addLong(escapeText(text));
  }

  /** Adds text that needs no escapes, or has them already. */
  addRaw(text: string): void {
    if (!this.addIfPlain(text)) this.addLong(text);
  }

  /** Adds a whole number from 0 to 2^31 - 1. */
  addDigits(value: number): void {
    this.reserve(10);
    const { bytes, length } = this;
    const end = length + digitsOf(value);
    for (let at = end, rest = value | 0; at > length;) {
      const tens = (rest / 10) | 0;
      bytes[--at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length = end;
  }

  addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  addTab(): void {
    this.addByte(TAB);
  }

  endLine(): void {
    this.reserve(1);
    this.bytes[this.length++] = LF;
    this.inspect?.(this.bytes.toString('utf8', this.lineStart, this.length));
    this.lineStart = this.length;
    this.records++;
    if (this.length >= BATCH_SIZE) this.flush();
  }

  flush(): void {
    this.length = this.lineStart;
    if (this.text !== '') this.encodeQueued();
    if (this.length === 0) return;
    const batch = this.bytes.subarray(0, this.length);
    this.bytesWritten += batch.length;
    this.length = this.lineStart = 0;
    this.sink(batch);
  }

  /** Leaves the memory of the latest batch to a sink that has kept it. */
  renew(): void {
    this.bytes = Buffer.allocUnsafe(2 * BATCH_SIZE);
  }

  /** Has every later line call `refuse`, since nothing would flush it. */
  close(refuse: () => never): void {
    this.refuse = refuse;
  }

  private queue(line: string): void {
    this.refuse?.();
    this.text += line;
    if (this.lineStart + this.text.length >= BATCH_SIZE) this.flush();
  }

  private encodeQueued(): void {
    this.addLong(this.text);
    this.text = '';
    this.lineStart = this.length;
  }

  /** Adds a short text of ASCII that no escape would change, and says whether it was one. */
  private addIfPlain(text: string): boolean {
    const { length } = text;
    if (length > SHORT) return false;
    this.reserve(length);
    const { bytes, length: at } = this;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x0f || code > 0x7f || code === BACKSLASH) return false;
      bytes[at + i] = code;
    }
    this.length = at + length;
    return true;
  }

  private addLong(text: string): void {
    this.reserve(text.length > 2 * BATCH_SIZE ? Buffer.byteLength(text) : 3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  private reserve(size: number): void {
    if (this.length + size > this.bytes.length) this.grow(size);
  }

  private grow(size: number): void {
    const larger = Buffer.allocUnsafe(2 * this.length + size + BATCH_SIZE);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
