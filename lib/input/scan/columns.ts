import { boundsOf, isDate, Problem } from '../cells/cell.ts';
import type { Field } from '../dataset.ts';
import type { Notation } from '../layout.ts';
import { type Column, KEPT } from '../rows/table.ts';
import { endOfDate, parseClock } from './clock.ts';
import { Dictionary, LONGEST_ENTRY, MOST_ENTRIES, sameBytes } from './dictionary.ts';
import type { Kernel } from './kernel.ts';

/** A slot's state while it waits for the slow path. */
export const IRREGULAR = 2;

export interface ColumnSetting {
  kernel: Kernel;
  states: Uint8Array;
  values: Column;
  /** Reads the cell at these bytes the ordinary way. */
  read(start: number, end: number): string | number | Problem;
}

/** Turns the cells that the kernel has found into one column's values. A slot that it cannot fill becomes `IRREGULAR`. */
export interface ColumnScanner {
  scan(from: number, until: number): void;
}

export function columnScanner(field: Field, notation: Notation, setting: ColumnSetting): ColumnScanner {
  if (field.kind === 'text') return new TextScanner(setting);
  return isDate(field) ? new TimeScanner(field, setting) : new NumberScanner(field, notation, setting);
}

/** Remembers what short cells read as. */
class Memo<Value> {
  private readonly dictionary = new Dictionary();
  private readonly values: (Value | undefined)[] = [undefined];
  private readonly setting: ColumnSetting;

  constructor(setting: ColumnSetting) {
    this.setting = setting;
  }

  /** Undefined for a cell that cannot be read. */
  get(start: number, end: number): Value | undefined {
    if (end - start > LONGEST_ENTRY) return this.read(start, end);
    const id = this.dictionary.find(this.setting.kernel.words, start, end - start);
    return id > 0 ? this.values[id] : (this.values[-id] = this.read(start, end));
  }

  private read(start: number, end: number): Value | undefined {
    const value = this.setting.read(start, end);
    return value instanceof Problem ? undefined : (value as Value);
  }
}

class TextScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  private readonly memo: Memo<string>;

  constructor(setting: ColumnSetting) {
    this.setting = setting;
    this.memo = new Memo(setting);
  }

  scan(from: number, until: number): void {
    const { states, kernel } = this.setting;
    const { starts, ends, words } = kernel;
    const values = this.setting.values as string[];
    let text: string | undefined;
    let previous = 0;
    let previousLength = -1;
    for (let slot = from; slot < until; slot++) {
      if (states[slot] !== KEPT) continue;
      const start = starts[slot];
      const length = ends[slot] - start;
      if (length !== previousLength || !sameBytes(words, start, previous, length)) {
        text = this.memo.get(start, start + length);
        previous = start;
        previousLength = length;
      }
      if (text === undefined) states[slot] = IRREGULAR;
      else values[slot] = text;
    }
  }
}

class NumberScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  private readonly bounds: ReturnType<typeof boundsOf>;
  private readonly point: number;
  private memo: Memo<number> | undefined;

  constructor(field: Field, { decimal }: Notation, setting: ColumnSetting) {
    this.setting = setting;
    this.bounds = boundsOf(field);
    this.point = decimal === undefined ? -1 : (decimal === 'point' ? '.' : ',').charCodeAt(0);
  }

  scan(from: number, until: number): void {
    const { states, kernel } = this.setting;
    const { above, min, max, whole } = this.bounds;
    const { numbers } = kernel;
    const values = this.setting.values as Float64Array;
    kernel.decimals(from, until, this.point);
    for (let slot = from; slot < until; slot++) {
      const value = numbers[slot];
      if (value > above && value >= min && value <= max && (!whole || Math.floor(value) === value))
        values[slot] = value;
      else if (states[slot] === KEPT) this.readOther(slot);
    }
  }

  // An empty cell, a word, an exponent, a thousands mark or a fault.
  private readOther(slot: number): void {
    const { states, kernel, values } = this.setting;
    const value = (this.memo ??= new Memo(this.setting)).get(kernel.starts[slot], kernel.ends[slot]);
    if (value === undefined) states[slot] = IRREGULAR;
    else values[slot] = value;
  }
}

/** A file has few distinct days, so each is parsed once, whatever its form. Only the time of day is parsed here. */
class TimeScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  private readonly keepsClock: boolean;
  private readonly dictionary = new Dictionary();
  private readonly days = new Float64Array(MOST_ENTRIES + 1);

  constructor(field: Field, setting: ColumnSetting) {
    this.setting = setting;
    this.keepsClock = field.kind === 'date-time';
  }

  scan(from: number, until: number): void {
    const { states, kernel } = this.setting;
    const { starts, ends, text } = kernel;
    const values = this.setting.values as Float64Array;
    for (let slot = from; slot < until; slot++) {
      if (states[slot] !== KEPT) continue;
      const start = starts[slot];
      const end = ends[slot];
      const cut = end - start > 11 ? endOfDate(text, start, end) : -1;
      const clock = cut < 0 ? NaN : parseClock(text, cut + 1, end);
      const time = clock >= 0 ? this.dayAt(start, cut) + (this.keepsClock ? clock : 0) : this.dayAt(start, end);
      if (Number.isNaN(time)) this.readOther(slot);
      else values[slot] = time;
    }
  }

  private dayAt(start: number, end: number): number {
    if (end - start > LONGEST_ENTRY) return NaN;
    const id = this.dictionary.find(this.setting.kernel.words, start, end - start);
    if (id > 0) return this.days[id];
    const day = this.setting.read(start, end);
    return (this.days[-id] = typeof day === 'number' ? day : NaN);
  }

  private readOther(slot: number): void {
    const { states, kernel, values } = this.setting;
    const value = this.setting.read(kernel.starts[slot], kernel.ends[slot]);
    if (value instanceof Problem) states[slot] = IRREGULAR;
    else values[slot] = value;
  }
}
