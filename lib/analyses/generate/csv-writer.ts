const CHUNK = 1 << 20;
const LONGEST_ROW = 1 << 16;
const [LF, COMMA, MINUS, POINT, ZERO] = Buffer.from('\n,-.0');
const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const FOUR_DIGITS = Uint32Array.from({ length: 10_000 }, (_, value) =>
  Buffer.from(String(value).padStart(4, '0')).readUInt32LE(),
);

/** Writes cells straight into a reused buffer: `toPrecision` alone would take a minute over 21 million prices. */
export class CsvWriter {
  private readonly buffer = Buffer.alloc(CHUNK + LONGEST_ROW);
  private readonly view = new DataView(this.buffer.buffer, this.buffer.byteOffset);
  private at = 0;

  constructor(header?: string) {
    if (header !== undefined) this.at = this.buffer.write(`${header}\n`);
  }

  get isFull(): boolean {
    return this.at >= CHUNK;
  }

  /** The rows so far, valid until the next cell is written. */
  take(): Uint8Array {
    const chunk = this.buffer.subarray(0, this.at);
    this.at = 0;
    return chunk;
  }

  endRow(): void {
    this.buffer[this.at - 1] = LF;
  }

  /** Any text, quoted if it needs to be. */
  text(text: string): this {
    this.at += this.buffer.write(/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text, this.at);
    return this.endCell();
  }

  /** Short ASCII text that needs no quotes. `rest` follows it in the same cell. */
  ascii(text: string, rest: string = ''): this {
    this.append(text);
    this.append(rest);
    return this.endCell();
  }

  integer(value: number): this {
    return this.fixed(value, 0);
  }

  /** Rounded to `decimals` places, all of which are written. */
  fixed(value: number, decimals: number): this {
    const scaled = Math.round(Math.abs(value) * POWERS[decimals]);
    if (value < 0 && scaled > 0) this.buffer[this.at++] = MINUS;
    const whole = Math.floor(scaled / POWERS[decimals]);
    this.digits(whole, digitCount(whole));
    if (decimals > 0) {
      this.buffer[this.at++] = POINT;
      this.digits(scaled - whole * POWERS[decimals], decimals);
    }
    return this.endCell();
  }

  /** Rounded to at most `decimals` places, with no zeros at the end. */
  trimmed(value: number, decimals: number): this {
    this.fixed(value, decimals);
    if (decimals === 0) return this;
    this.at--;
    while (this.buffer[this.at - 1] === ZERO) this.at--;
    if (this.buffer[this.at - 1] === POINT) this.at--;
    return this.endCell();
  }

  /** A single-precision number printed to 15 digits, which is how 8.3 becomes Kaggle's 8.30000019073486. */
  float(value: number): this {
    const single = Math.fround(value);
    return this.trimmed(single, Math.max(0, 15 - digitCount(Math.abs(single))));
  }

  private endCell(): this {
    this.buffer[this.at++] = COMMA;
    return this;
  }

  private append(text: string): void {
    for (let i = 0; i < text.length; i++) this.buffer[this.at + i] = text.charCodeAt(i);
    this.at += text.length;
  }

  private digits(value: number, count: number): void {
    let end = this.at + count;
    for (; end - this.at >= 4; end -= 4) {
      const rest = Math.floor(value / 10_000);
      this.view.setUint32(end - 4, FOUR_DIGITS[(value - rest * 10_000) | 0], true);
      value = rest;
    }
    for (let last = FOUR_DIGITS[value | 0]; end > this.at; last <<= 8) this.buffer[--end] = last >>> 24;
    this.at += count;
  }
}

function digitCount(value: number): number {
  let count = 1;
  while (value >= POWERS[count]) count++;
  return count;
}
