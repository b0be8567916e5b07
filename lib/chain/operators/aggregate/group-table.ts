import type { KeyValue } from '../../encoding/values.ts';

/** How many keys a table holds at most. */
const MOST_KEYS = 1 << 19;
const MOST_WORDS = 1 << 22;
/** No count outgrows its 32 bits. */
const MOST_SHOWN = 1 << 30;
/** How many keys can wait to be found together. */
export const MOST_DEFERRED = 256;
const MOST_DEFERRED_WORDS = 1 << 14;

/** The bits of a slot that point to an entry. */
const START_BITS = (1 << 26) - 1;

const TEXT = 0;
const WIDE_TEXT = 1;
const BIGINT = 2;
const NUMBER = 3;
const FALSE = 4;
const TRUE = 5;
const NULL = 6;
const double = new Float64Array(1);
const wordsOfDouble = new Int32Array(double.buffer);

/**
 * Numbers the keys that it is shown, from 0, and counts each. A key is built with `begin` and an `add` for each field, and then goes to
 * `find` or `defer`.
 *
 * Keys are copied into one typed array. A `Map` would chase pointers for each row, which makes a word count twice as
 * slow, and its keys would keep alive the whole chunks of input that they were cut from.
 */
export class GroupTable {
  size = 0;
  /** How many keys wait for `findDeferred`. */
  deferred = 0;
  /** Each entry is its count and its number, then its fields: a word with a type and a length, and then the value's bytes. */
  private entries: Int32Array = new Int32Array(1 << 13);
  private used = 0;
  private shown = 0;
  /** Each has some bits of a hash, and below them where its entry's fields start. 0 marks a free slot. */
  private slots = new Int32Array(1 << 10);
  /** For each key its hash and its slot's content, from which larger slots are filled. */
  private hashesByNumber: Int32Array = new Int32Array(1 << 10);
  /** The fields of the deferred keys, and then of the one that is being built. */
  private words: Int32Array = new Int32Array(1 << 10);
  private end = 0;
  private hash = 0;
  private readonly starts = new Int32Array(MOST_DEFERRED + 1);
  private readonly hashes = new Int32Array(MOST_DEFERRED);
  private readonly numbers = new Int32Array(MOST_DEFERRED);

  get isFull(): boolean {
    return this.size >= MOST_KEYS || this.used >= MOST_WORDS || this.shown >= MOST_SHOWN;
  }

  begin(): void {
    this.end = this.starts[this.deferred];
    this.hash = 0;
  }

  /** False if the value cannot be a key. */
  add(value: unknown): boolean {
    if (typeof value === 'string') this.addText(TEXT, value);
    else if (typeof value === 'number') this.addNumber(value);
    else if (typeof value === 'bigint') this.addText(BIGINT, String(value));
    else if (value === null) this.addWord(NULL);
    else if (typeof value === 'boolean') this.addWord(value ? TRUE : FALSE);
    else return false;
    return true;
  }

  /** The number of the key that was just built. */
  find(): number {
    this.shown++;
    return this.numberOf(this.starts[this.deferred], this.end, mixed(this.hash, 0));
  }

  /** Keeps the key that was just built, and says whether `findDeferred` must now be called. */
  defer(): boolean {
    this.hashes[this.deferred] = mixed(this.hash, 0);
    this.starts[++this.deferred] = this.end;
    return this.deferred === MOST_DEFERRED || this.end > MOST_DEFERRED_WORDS;
  }

  /** The numbers of the deferred keys, in a list that is reused. */
  findDeferred(): Int32Array {
    const { deferred, starts, hashes, numbers, slots, entries } = this;
    // These two loops only bring memory into the cache. They have no branch, so the processor waits for many at once.
    const mask = slots.length - 1;
    for (let i = 0; i < deferred; i++) numbers[i] = slots[hashes[i] & mask] & START_BITS;
    for (let i = 0; i < deferred; i++) numbers[i] = entries[numbers[i]];
    for (let i = 0; i < deferred; i++) numbers[i] = this.numberOf(starts[i], starts[i + 1], hashes[i]);
    this.shown += deferred;
    this.deferred = 0;
    return numbers;
  }

  /** Visits each key, in the order of their numbers, and empties the table. One list of fields is reused. */
  take(fieldCount: number, visit: (fields: KeyValue[], number: number, count: number) => void): void {
    const { entries, size } = this;
    const bytes = Buffer.from(entries.buffer);
    const fields = new Array<KeyValue>(fieldCount);
    for (let number = 0, at = 0; number < size; number++) {
      const count = entries[at];
      at += 2;
      for (let i = 0; i < fieldCount; i++) {
        const type = entries[at] & 7;
        const length = entries[at++] >>> 3;
        if (type === NUMBER) {
          wordsOfDouble[0] = entries[at];
          wordsOfDouble[1] = entries[at + 1];
          fields[i] = double[0];
        } else if (type > NUMBER) fields[i] = type === NULL ? null : type === TRUE;
        else {
          const text = bytes.toString(type === WIDE_TEXT ? 'utf16le' : 'latin1', 4 * at, 4 * at + length);
          fields[i] = type === BIGINT ? BigInt(text) : text;
        }
        at += (length + 3) >>> 2;
      }
      visit(fields, number, count);
    }
    this.size = this.used = this.shown = 0;
    this.slots.fill(0);
  }

  private numberOf(start: number, end: number, hash: number): number {
    const { words, entries, slots } = this;
    const mask = slots.length - 1;
    let at = hash & mask;
    for (let slot; (slot = slots[at]) !== 0; at = (at + 1) & mask) {
      if (((slot ^ hash) & ~START_BITS) !== 0) continue;
      const entry = slot & START_BITS;
      let i = start;
      for (const distance = entry - start; i < end && words[i] === entries[i + distance];) i++;
      if (i < end) continue;
      entries[entry - 2]++;
      return entries[entry - 1];
    }
    return this.insert(start, end, hash, at);
  }

  private insert(start: number, end: number, hash: number, slot: number): number {
    const { words, slots } = this;
    if (this.used + 2 > START_BITS) throw new RangeError('its keys are too long to be grouped. Shorten them.');
    const entries = (this.entries = withRoom(this.entries, this.used + 2 + end - start));
    entries[this.used++] = 1;
    const number = (entries[this.used++] = this.size++);
    slots[slot] = (hash & ~START_BITS) | this.used;
    this.hashesByNumber = withRoom(this.hashesByNumber, 2 * this.size);
    this.hashesByNumber[2 * number] = hash;
    this.hashesByNumber[2 * number + 1] = slots[slot];
    for (let i = start; i < end; i++) entries[this.used++] = words[i];
    if (2 * this.size > slots.length) this.growSlots();
    return number;
  }

  /** Text takes a byte for each character, unless one of them needs two. */
  private addText(type: number, text: string): void {
    const { length } = text;
    const words = this.roomFor(2 + (length >> 2));
    let { end, hash } = this;
    let bits = 0;
    words[end++] = type | (length << 3);
    let i = 0;
    for (; i + 4 <= length; i += 4) {
      const a = text.charCodeAt(i);
      const b = text.charCodeAt(i + 1);
      const c = text.charCodeAt(i + 2);
      const d = text.charCodeAt(i + 3);
      bits |= a | b | c | d;
      hash = mixed(hash, (words[end++] = a | (b << 8) | (c << 16) | (d << 24)));
    }
    if (i < length) {
      // Up to three characters are left. Reading some of them twice costs less than a loop whose end is hard to guess.
      const left = length - i;
      const a = text.charCodeAt(i);
      const b = text.charCodeAt(i + (left >> 1));
      const c = text.charCodeAt(length - 1);
      bits |= a | b | c;
      hash = mixed(hash, (words[end++] = a | (b << 8) | (c << 16)));
    }
    if (bits > 0xff) return this.addWideText(text);
    this.end = end;
    this.hash = (hash + length + 1) | 0;
  }

  private addWideText(text: string): void {
    this.addWord(WIDE_TEXT | (text.length << 4));
    for (let i = 0; i < text.length; i += 2) {
      this.addWord(text.charCodeAt(i) | (i + 1 < text.length ? text.charCodeAt(i + 1) << 16 : 0));
    }
  }

  private addNumber(value: number): void {
    // -0 is one key with 0, and so are all the bit patterns of NaN.
    double[0] = value === value ? value + 0 : NaN;
    this.addWord(NUMBER | (8 << 3));
    this.addWord(wordsOfDouble[0]);
    this.addWord(wordsOfDouble[1]);
  }

  private addWord(word: number): void {
    this.roomFor(1)[this.end++] = word;
    this.hash = mixed(this.hash, word);
  }

  private roomFor(count: number): Int32Array {
    if (this.end + count > this.words.length) this.words = withRoom(this.words, this.end + count);
    return this.words;
  }

  private growSlots(): void {
    const { hashesByNumber } = this;
    const slots = (this.slots = new Int32Array(2 * this.slots.length));
    const mask = slots.length - 1;
    for (let from = 0; from < 2 * this.size; from += 2) {
      let at = hashesByNumber[from] & mask;
      while (slots[at] !== 0) at = (at + 1) & mask;
      slots[at] = hashesByNumber[from + 1];
    }
  }
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function withRoom(words: Int32Array, length: number): Int32Array {
  if (length <= words.length) return words;
  const larger = new Int32Array(2 * length);
  larger.set(words);
  return larger;
}
