import { ByteBuilder } from '../../base/byte-builder.ts';
import { decodeValue, encodeField } from './values.ts';

// Rows that are stored for a later step, or held for a join, are kept a field at a time. No number is then printed or
// parsed, and a million rows are a few flat arrays that the garbage collector never walks.
//
// As bytes, a column is a header and then those of its arrays that it has:
//
//   TYPE  WIDTH  TEXT_LENGTH  |  a type for each value  |  a number for each  |  an end for each  |  the text

const NUMBER = 0;
/** Text whose characters each fit a byte. */
const LATIN_1 = 1;
/** Any other value, as the UTF-8 of its JSON. */
const JSON_TEXT = 2;
const MIXED = 3;

const HEADER_SIZE = 6;
const MOST_WORDS = 256;
// Up to this length, a loop copies a text faster than a call of Buffer.write does.
const SHORT = 40;
// eslint-disable-next-line no-control-regex -- the range is all of Latin-1
const NOT_LATIN_1 = /[^\x00-\xff]/;

type Numbers = Int32Array | Float64Array;

/** The values of one field in many rows. It is filled, then sealed, and then read. */
export class Column {
  length = 0;
  /** Each row's number, if it has one. They are 32 bits wide for as long as all of them fit. */
  private numbers: Numbers;
  private readonly name: string;
  private capacity: number;
  private type = NUMBER;
  /** Only a column of the type MIXED has these. */
  private types: Uint8Array | undefined = undefined;
  /** Where each row's text ends, after a first entry of 0. Only a column with text has them. */
  private ends: Int32Array | undefined = undefined;
  private bytes = new ByteBuilder();
  private text = '';
  /** For a column of few different texts: those, and which of them each row has. */
  private words: string[] = [];
  private codes: Uint8Array | undefined = undefined;

  /** Pages that are never written take no memory, so a `capacity` that proves too large costs nothing. */
  constructor(name: string, capacity: number) {
    this.name = name;
    this.capacity = Math.max(1, capacity);
    this.numbers = new Int32Array(this.capacity);
  }

  get textLength(): number {
    return this.bytes.length;
  }

  /** Its values, if every one is a whole number of 32 bits. */
  get integers(): Int32Array | undefined {
    return this.type === NUMBER && this.numbers instanceof Int32Array
      ? this.numbers.subarray(0, this.length)
      : undefined;
  }

  /** The memory that it takes while a task loads it, when its text is there twice. */
  get size(): number {
    const numbers = this.type === NUMBER || this.type === MIXED ? this.numbers.BYTES_PER_ELEMENT : 0;
    return this.length * (numbers + (this.ends ? 4 : 0) + (this.types ? 1 : 0)) + 2 * this.bytes.length;
  }

  /** It throws `NotPlainData`. */
  add(value: unknown): void {
    if (this.length === this.capacity) this.grow(1);
    if (typeof value !== 'number') return this.addOther(value);
    if (this.type !== NUMBER) this.addType(NUMBER);
    this.numbers[this.length] = value;
    if (!Object.is(this.numbers[this.length], value)) this.widened()[this.length] = value;
    this.length++;
    if (this.ends) this.ends[this.length] = this.bytes.length;
  }

  /** Gives its values as bytes, and empties it. */
  takeBytes(): Buffer {
    const { length, type, numbers, types, ends, bytes } = this;
    const hasNumbers = type === NUMBER || type === MIXED;
    const header = Buffer.alloc(HEADER_SIZE);
    header[0] = type;
    header[1] = hasNumbers ? numbers.BYTES_PER_ELEMENT : 0;
    header.writeUInt32LE(bytes.length, 2);
    const arrays = [
      types?.subarray(0, length),
      hasNumbers ? numbers.subarray(0, length) : undefined,
      ends?.subarray(1, length + 1),
    ];
    const taken = Buffer.concat([header, ...arrays.flatMap((array) => (array ? [bytesOf(array)] : [])), bytes.take()]);
    this.length = 0;
    this.type = NUMBER;
    this.types = this.ends = undefined;
    return taken;
  }

  /** Adds `count` values that another column gave as bytes. */
  addBytes(given: Buffer, count: number): void {
    if (this.length + count > this.capacity) this.grow(count);
    const [type, width] = given;
    const start = this.length;
    let at = HEADER_SIZE;
    const next = (size: number): Buffer => given.subarray(at, (at += size));

    if (start === 0 && type !== MIXED) this.type = type;
    if (type === MIXED) this.mixed().set(next(count), start);
    else if (type !== this.type) this.mixed().fill(type, start, start + count);

    if (width === 8) this.widened();
    if (width === this.numbers.BYTES_PER_ELEMENT) bytesOf(this.numbers).set(next(width * count), width * start);
    else if (width > 0) this.numbers.set(new Int32Array(Uint8Array.from(next(4 * count)).buffer), start);

    const textBefore = this.bytes.length;
    if (type === NUMBER) this.ends?.fill(textBefore, start + 1, start + count + 1);
    else {
      const ends = (this.ends ??= new Int32Array(this.capacity + 1));
      bytesOf(ends).set(next(4 * count), 4 * (start + 1));
      if (textBefore > 0) for (let row = start + 1; row <= start + count; row++) ends[row] += textBefore;
      this.bytes.add(next(given.readUInt32LE(2)));
    }
    this.length += count;
  }

  /** Makes one string of its text, as slicing a string is several times as fast as decoding part of a buffer. */
  seal(): this {
    if (!this.ends) return this;
    this.text = this.bytes.take().toString('latin1');
    this.bytes = new ByteBuilder();
    return this;
  }

  /**
   * Prepares a sealed column for reads in no order. A byte for each row stays in the processor's cache, where finding
   * a text and cutting it out took a third of the time of a join with a million rows.
   */
  numberTexts(): void {
    if (this.type !== LATIN_1) return;
    const codeOf = new Map<string, number>();
    const codes = new Uint8Array(this.length);
    for (let row = 0; row < codes.length; row++) {
      const word = this.get(row) as string;
      let code = codeOf.get(word);
      if (code === undefined) codeOf.set(word, (code = codeOf.size));
      if (code === MOST_WORDS) return;
      codes[row] = code;
    }
    this.words = [...codeOf.keys()];
    this.codes = codes;
  }

  /** A list or an object is made anew at each call. */
  get(row: number): unknown {
    if (this.codes) return this.words[this.codes[row]];
    const type = this.types ? this.types[row] : this.type;
    if (type === NUMBER) return this.numbers[row];
    const ends = this.ends as Int32Array;
    const text = this.text.slice(ends[row], ends[row + 1]);
    return type === LATIN_1 ? text : decoded(text);
  }

  private addOther(value: unknown): void {
    const { bytes } = this;
    if (typeof value === 'string' && this.addLatin1(value)) this.addType(LATIN_1);
    else {
      bytes.add(Buffer.from(encodeField(value, this.name)));
      this.addType(JSON_TEXT);
    }
    (this.ends ??= new Int32Array(this.capacity + 1))[++this.length] = bytes.length;
  }

  /** The characters are copied at once, since the text would keep alive the chunk of input that it was cut from. */
  private addLatin1(text: string): boolean {
    const { length } = text;
    const start = this.bytes.length;
    this.bytes.reserve(length);
    const { bytes } = this.bytes;
    if (length > SHORT) {
      if (NOT_LATIN_1.test(text)) return false;
      bytes.write(text, start, 'latin1');
    } else {
      let bits = 0;
      for (let i = 0; i < length; i++) bits |= bytes[start + i] = text.charCodeAt(i);
      if (bits > 0xff) return false;
    }
    this.bytes.length += length;
    return true;
  }

  private addType(type: number): void {
    if (this.length === 0) this.type = type;
    else if (type !== this.type) this.mixed()[this.length] = type;
  }

  private mixed(): Uint8Array {
    this.types ??= new Uint8Array(this.capacity).fill(this.type, 0, this.length);
    this.type = MIXED;
    return this.types;
  }

  private widened(): Numbers {
    if (this.numbers instanceof Int32Array)
      this.numbers = copied(this.numbers, Float64Array, this.capacity, this.length);
    return this.numbers;
  }

  private grow(more: number): void {
    const { length, numbers, types, ends } = this;
    const capacity = (this.capacity = 2 * (length + more));
    this.numbers = copied<Numbers>(
      numbers,
      numbers instanceof Int32Array ? Int32Array : Float64Array,
      capacity,
      length,
    );
    this.types = types && copied(types, Uint8Array, capacity, length);
    this.ends = ends && copied(ends, Int32Array, capacity + 1, length + 1);
  }
}

function decoded(bytes: string): unknown {
  return bytes === 'null' ? null : decodeValue(Buffer.from(bytes, 'latin1').toString());
}

function copied<Copy extends Numbers | Uint8Array>(
  array: Numbers | Uint8Array,
  Type: new (length: number) => Copy,
  capacity: number,
  length: number,
): Copy {
  const copy = new Type(capacity);
  copy.set(array.subarray(0, length));
  return copy;
}

function bytesOf({ buffer, byteOffset, byteLength }: Numbers | Uint8Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
