import type { Output } from '../../script/output.ts';
import { type RowMaker, rowMaker, valuesReader } from './compiled.ts';
import { decodeValue, encodeField, encodeValue, isPlainObject, quoted, type Row } from './values.ts';

// A row crosses the shuffle as a JSON object, or as a list of its values where both ends know its fields. Nearly all
// rows are flat and have the fields of the one before. Those are written and read here without JSON.parse or a string
// for each value, which makes a join four times as fast. Any other goes through values.ts, and gives the same text.

const QUOTE = 0x22;
const DOLLAR = 0x24;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const BRACKET = 0x5b;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => 10 ** power);
const LITERALS: Record<string, null | boolean> = { n: null, t: true, f: false };
const NOT_FLAT = Symbol('a value that needs JSON.parse');

/** Some fields, and the text that stands before each of their values and after the last. */
interface Shape {
  names: readonly string[];
  labels: string[];
  end: string;
  make: RowMaker;
}

function shapeOf(names: readonly string[], isList: boolean): Shape {
  const labels = names.map((name, i) => (isList ? (i > 0 ? ',' : '[') : `${i > 0 ? ',' : '{'}${quoted(name)}:`));
  return { names, labels, end: (isList ? '[]' : '{}').slice(names.length > 0 ? 1 : 0), make: rowMaker(names) };
}

/** Tells the fields of each row in turn, with no list made for one that has the fields of the row before. */
export class FieldTracker {
  /** The latest row's values, in the order of its fields. */
  readonly values: unknown[] = [];
  private names: readonly string[] = [];

  /** It gives the very same list for as long as the fields stay the same. */
  fieldsOf(row: Row): readonly string[] {
    if (this.takeValues(row)) return this.names;
    const names = Object.keys(row);
    // Fields that it inherits make the quick look fail for every row.
    if (!isSameList(names, this.names)) this.names = names;
    names.forEach((name, i) => (this.values[i] = row[name]));
    return this.names;
  }

  private takeValues(row: Row): boolean {
    const { names, values } = this;
    let seen = 0;
    for (const name in row) {
      if (name !== names[seen]) return false;
      values[seen++] = row[name];
    }
    return seen === names.length;
  }
}

/** What the two ends of a shuffle know of its rows. */
export interface RowLayout {
  /** The fields that rows are expected to have. A row that has them is written as a list. */
  fields: readonly string[] | undefined;
  /** Every row is sure to have them, and any others that it has are not wanted. */
  isCertain?: boolean;
  /** Fields that are not written, as the record's key has them. */
  without?: readonly string[];
}

/** Writes or reads the rows that go into a shuffle from one place. */
export class RowJson {
  /** The values of the latest row, in the order of its shape. */
  readonly values: unknown[] = [];
  /** Whether the latest row that was read holds no list or object, so that its values may be shared. */
  isFlat = true;
  private readonly known: Shape | undefined;
  private readonly without: readonly string[];
  private readonly readCertain: ((row: unknown, values: unknown[]) => void) | undefined;
  private readonly tracker = new FieldTracker();
  private latest: Shape;
  /** All the fields of the latest row, and the places among them of those that are written. */
  private fields: readonly string[] = [];
  private written: number[] = [];
  private at = 0;

  constructor({ fields, isCertain, without = [] }: RowLayout) {
    const sent = fields?.filter((name) => !without.includes(name));
    this.known = sent && shapeOf(sent, true);
    this.readCertain = sent && isCertain ? valuesReader(sent) : undefined;
    this.latest = (isCertain && this.known) || shapeOf([], false);
    this.without = without;
  }

  /** It throws `NotPlainData`. */
  write(row: unknown, output: Output): void {
    const { values, tracker } = this;
    if (this.readCertain) this.readCertain(row, values);
    else if (isPlainObject(row)) {
      const fields = tracker.fieldsOf(row);
      if (fields !== this.fields) this.useFields(fields);
      for (let i = 0; i < this.written.length; i++) values[i] = tracker.values[this.written[i]];
    } else return output.addRaw(encodeValue(row));
    const { names, labels, end } = this.latest;
    for (let i = 0; i < labels.length; i++) {
      const value = values[i];
      addLabel(labels[i], output);
      if (typeof value !== 'number' || !addShortNumber(value, output)) output.addRaw(encodeField(value, names[i]));
    }
    addLabel(end, output);
  }

  readRow(text: string, from: number, to: number): unknown {
    const shape = this.readFlat(text, from, to);
    if (shape) return shape.make(this.values);
    const row = decodeValue(text.slice(from, to));
    if (this.known && Array.isArray(row)) return this.known.make(row);
    if (isPlainObject(row)) this.useFields(Object.keys(row));
    return row;
  }

  /** Reads an object into `values`, and gives its shape. */
  readValues(text: string, from: number, to: number): Shape {
    const shape = this.readFlat(text, from, to);
    this.isFlat = shape !== undefined;
    if (shape) return shape;
    const row = decodeValue(text.slice(from, to)) as Row;
    const isList = Array.isArray(row);
    if (!isList) this.useFields(Object.keys(row));
    Object.values(row).forEach((value, i) => (this.values[i] = value));
    return isList && this.known ? this.known : this.latest;
  }

  private useFields(fields: readonly string[]): void {
    const isSame = isSameList(fields, this.fields);
    this.fields = fields;
    if (isSame) return;
    this.written = [...fields.keys()].filter((i) => !this.without.includes(fields[i]));
    const names = this.written.map((i) => fields[i]);
    this.latest = this.known && isSameList(names, this.known.names) ? this.known : shapeOf(names, false);
  }

  private readFlat(text: string, from: number, to: number): Shape | undefined {
    const shape = this.known && text.charCodeAt(from) === BRACKET ? this.known : this.latest;
    const { labels, end } = shape;
    const { values } = this;
    this.at = from;
    for (let i = 0; i < labels.length; i++) {
      const label = labels[i];
      if (label.length === 1 ? text.charCodeAt(this.at) !== label.charCodeAt(0) : !text.startsWith(label, this.at))
        return undefined;
      this.at += label.length;
      if ((values[i] = this.readScalar(text)) === NOT_FLAT) return undefined;
    }
    return this.at + end.length === to && text.charCodeAt(this.at) === end.charCodeAt(0) ? shape : undefined;
  }

  private readScalar(text: string): unknown {
    const start = this.at;
    const first = text.charCodeAt(start);
    if (first === QUOTE) {
      const value = text.slice(start + 1, (this.at = text.indexOf('"', start + 1) + 1) - 1);
      return value.charCodeAt(0) === DOLLAR || value.includes('\\') ? NOT_FLAT : value;
    }
    if (first > ZERO + 9) {
      const value = LITERALS[text[start]] as null | boolean | undefined;
      if (value === undefined) return NOT_FLAT;
      this.at += value === false ? 5 : 4;
      return value;
    }
    let at = first === MINUS ? start + 1 : start;
    let digits = 0;
    let point = -1;
    for (let code; ((code = text.charCodeAt(at)) >= ZERO && code <= ZERO + 9) || code === POINT; at++) {
      if (code === POINT) point = at;
      else digits = 10 * digits + (code - ZERO);
    }
    this.at = at;
    // Up to 15 digits and their power of ten are exact, so one division rounds as parsing would.
    if (at - start > 15) return Number(text.slice(start, at));
    const size = point < 0 ? digits : digits / POWERS_OF_TEN[at - point - 1];
    return first === MINUS ? -size : size;
  }
}

function addLabel(label: string, output: Output): void {
  if (label.length === 1) output.addByte(label.charCodeAt(0));
  else output.addRaw(label);
}

/** Adds a number that has up to nine whole digits and two decimals, as JavaScript prints it. False for any other. */
function addShortNumber(value: number, output: Output): boolean {
  const cents = Math.round(value * 100);
  if (!(value > 0 && value < 1e9) || cents / 100 !== value) return false;
  const whole = Math.floor(value);
  const fraction = (cents - 100 * whole) | 0;
  output.addDigits(whole);
  if (fraction === 0) return true;
  const tenths = (fraction / 10) | 0;
  output.addByte(POINT);
  output.addByte(ZERO + tenths);
  if (fraction !== 10 * tenths) output.addByte(ZERO + fraction - 10 * tenths);
  return true;
}

export function isSameList(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
