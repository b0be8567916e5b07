import type { KeyValue } from './types.ts';

/** How many keys a table holds at most. */
const MOST_KEYS = 1 << 19;
const MOST_UNITS = 1 << 23;

const [TEXT, BIGINT, NUMBER, FALSE, TRUE, NULL] = [0, 1, 2, 3, 4, 5];
const double = new Float64Array(1);
const unitsOfDouble = new Uint16Array(double.buffer);

/**
 * Numbers the keys that it is shown, from 0. A key is built with `begin`, `add` for each field, and `find`.
 *
 * Keys are copied into one typed array. A `Map` would chase pointers for each row, which makes a word count twice as
 * slow, and its keys would keep alive the whole chunks of input that they were cut from.
 */
export class KeyTable {
  size = 0;
  /** Each entry is its number in two units, then its fields: a type, and for text its length and its code units. */
  private units = new Uint16Array(1 << 14);
  /** Pairs of a hash and where its entry's fields start. 0 marks a free slot. */
  private slots = new Int32Array(2 << 10);
  private used = 0;
  private end = 0;
  private hash = 0;

  get isFull(): boolean {
    return this.size >= MOST_KEYS || this.used >= MOST_UNITS;
  }

  begin(): void {
    this.end = this.used + 2;
    this.hash = 0;
  }

  /** False if the value cannot be a key. */
  add(value: unknown): boolean {
    if (typeof value === 'string') this.addText(TEXT, value);
    else if (typeof value === 'number') this.addNumber(value);
    else if (typeof value === 'bigint') this.addText(BIGINT, String(value));
    else if (typeof value === 'boolean' || value === null) {
      const type = value === null ? NULL : value ? TRUE : FALSE;
      this.roomFor(1)[this.end++] = type;
      this.hash = Math.imul(this.hash ^ type, 0x01000193);
    } else return false;
    return true;
  }

  /** The number of the key that was just built. */
  find(): number {
    const { units, slots, end } = this;
    const start = this.used + 2;
    const mixed = Math.imul(this.hash ^ (this.hash >>> 15), 0x2c1b3c6d);
    const hash = mixed ^ (mixed >>> 13);
    const mask = slots.length - 2;
    let at = (hash << 1) & mask;
    for (let entry; (entry = slots[at + 1]) !== 0; at = (at + 2) & mask) {
      if (slots[at] !== hash) continue;
      let i = start;
      for (const distance = entry - start; i < end && units[i] === units[i + distance];) i++;
      if (i === end) return units[entry - 2] | (units[entry - 1] << 16);
    }
    const number = this.size++;
    slots[at] = hash;
    slots[at + 1] = start;
    this.roomFor(0)[start - 2] = number;
    this.units[start - 1] = number >>> 16;
    this.used = end;
    if (4 * this.size > slots.length) this.growSlots();
    return number;
  }

  /** Visits each key, in the order of their numbers, and empties the table. One list of fields is reused. */
  take(fieldCount: number, visit: (fields: KeyValue[], number: number) => void): void {
    const { units, size } = this;
    const bytes = Buffer.from(units.buffer);
    const fields = new Array<KeyValue>(fieldCount);
    for (let number = 0, at = 0; number < size; number++) {
      at += 2;
      for (let i = 0; i < fieldCount; i++) {
        const type = units[at] & 7;
        if (type === NUMBER) {
          for (let unit = 0; unit < 4; unit++) unitsOfDouble[unit] = units[at + 1 + unit];
          fields[i] = double[0];
          at += 5;
        } else if (type > NUMBER) {
          fields[i] = type === NULL ? null : type === TRUE;
          at++;
        } else {
          const end = at + 2 + ((units[at] >>> 3) | (units[at + 1] << 13));
          const text = bytes.toString('utf16le', 2 * (at + 2), 2 * end);
          fields[i] = type === TEXT ? text : BigInt(text);
          at = end;
        }
      }
      visit(fields, number);
    }
    this.size = this.used = 0;
    this.slots.fill(0);
  }

  private addText(type: number, text: string): void {
    const { length } = text;
    const units = this.roomFor(length + 2);
    let { end, hash } = this;
    units[end++] = type | (length << 3);
    units[end++] = length >>> 13;
    for (let i = 0; i < length; i++) {
      const unit = text.charCodeAt(i);
      units[end++] = unit;
      hash = Math.imul(hash ^ unit, 0x01000193);
    }
    this.end = end;
    this.hash = (hash + length + 1) | 0;
  }

  private addNumber(value: number): void {
    const units = this.roomFor(5);
    let { end, hash } = this;
    // -0 is one key with 0, and so are all the bit patterns of NaN.
    double[0] = value === value ? value + 0 : NaN;
    units[end++] = NUMBER;
    for (let i = 0; i < 4; i++) hash = Math.imul(hash ^ (units[end++] = unitsOfDouble[i]), 0x01000193);
    this.end = end;
    this.hash = hash;
  }

  private roomFor(count: number): Uint16Array {
    if (this.end + count > this.units.length) {
      const larger = new Uint16Array(2 * (this.end + count));
      larger.set(this.units);
      this.units = larger;
    }
    return this.units;
  }

  private growSlots(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
  }
}
