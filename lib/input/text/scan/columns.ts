import { boundsOf, isPlainlyFilled, Problem, type Value } from '../../cells/cell.ts';
import { FINER_THAN_SECONDS, perSecondOf } from '../../cells/dates.ts';
import type { Field } from '../../dataset.ts';
import type { Notation } from '../../layout.ts';
import { type Column, KEPT } from '../../rows/table.ts';
import type { Dictionary, Kernel } from './kernel.ts';

/** A slot's state while it waits for the slow path. */
export const IRREGULAR = 2;
const MINUS = 45;
const SHORT_CELL = 16;

export interface ColumnSetting {
  kernel: Kernel;
  dictionary: Dictionary;
  states: Uint8Array;
  values: Column;
  /** Reads the cell at these bytes the ordinary way. */
  read(start: number, end: number): Value | Problem;
}

/** Turns the cells that the kernel has found into one column's values. A slot that it cannot fill becomes `IRREGULAR`. */
export interface ColumnScanner {
  scan(from: number, until: number): void;
}

/** Makes a string only of a cell that it has not met lately. */
export class TextScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  /** Indexed by dictionary entry. Entry 0 holds the latest cell that was too long for the dictionary. */
  private readonly texts: (Value | undefined)[] = [undefined];

  constructor(setting: ColumnSetting) {
    this.setting = setting;
  }

  scan(from: number, until: number): void {
    const { texts, setting } = this;
    const { starts, ends, entries, text: bytes } = setting.kernel;
    const { states } = setting;
    const values = setting.values as Value[];
    let lastLong = -1;
    setting.dictionary.identify(from, until);
    for (let slot = from; slot < until; slot++) {
      let entry = entries[slot];
      if (entry < 0) texts[(entry = -entry)] = undefined;
      if (states[slot] !== KEPT) continue;
      if (entry === 0) {
        if (lastLong < 0 || !isSame(bytes, starts[slot], ends[slot], starts[lastLong], ends[lastLong]))
          texts[0] = undefined;
        lastLong = slot;
      }
      const text = (texts[entry] ??= this.textAt(starts[slot], ends[slot]));
      if (text === undefined) states[slot] = IRREGULAR;
      else values[slot] = text;
    }
  }

  private textAt(start: number, end: number): Value | undefined {
    const text = this.setting.read(start, end);
    return text instanceof Problem ? undefined : text;
  }
}

/** Checks a column of text that no one will read, and makes a string only of a cell that may be empty. */
export class FilledScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;

  constructor(setting: ColumnSetting) {
    this.setting = setting;
  }

  scan(from: number, until: number): void {
    const { setting } = this;
    const { starts, ends, text } = setting.kernel;
    for (let slot = from; slot < until; slot++) {
      if (isPlainlyFilled(text, starts[slot], ends[slot]) || setting.states[slot] !== KEPT) continue;
      if (setting.read(starts[slot], ends[slot]) instanceof Problem) setting.states[slot] = IRREGULAR;
    }
  }
}

/** For a column that no one will read, and in which no cell can be at fault. */
export const NO_SCANNER: ColumnScanner = { scan() {} };

function isSame(bytes: Uint8Array, start: number, end: number, otherStart: number, otherEnd: number): boolean {
  if (end - start !== otherEnd - otherStart) return false;
  for (let i = end - start - 1; i >= 0; i--) if (bytes[start + i] !== bytes[otherStart + i]) return false;
  return true;
}

function justAbove(value: number): number {
  return value + Math.abs(value) * 1e-15 + 1e-300;
}

/** The kernel parses and checks plain decimals. This reads what it leaves. */
export class NumberScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  private readonly min: number;
  private readonly max: number;
  private readonly whole: boolean;
  private readonly point: number;
  private readonly isCount: boolean;
  /** By dictionary entry, what the cells that the kernel could not parse read as. */
  private readonly others: (Value | Problem)[] = [NaN];

  constructor(field: Field, notation: Notation, setting: ColumnSetting) {
    const { above, min, max, whole } = boundsOf(field, notation);
    const { decimal } = notation;
    this.isCount = field.kind === 'unix-time';
    this.setting = setting;
    // The bound may be slightly too strict, since a cell that fails it is read again by the slow path.
    this.min = above === -Infinity ? min : Math.max(min, justAbove(above));
    // A number that stands for an empty cell is left to the slow path, with all beyond it.
    const nulls = (notation.null ?? [])
      .map((word) => Number(word.replace(',', '.')))
      .filter((word) => !Number.isNaN(word));
    this.min = Math.max(this.min, ...nulls.filter((word) => word <= 0).map(justAbove));
    this.max = Math.min(max, ...nulls.filter((word) => word > 0).map((word) => -justAbove(-word)));
    this.whole = whole;
    this.point = decimal === undefined ? -1 : (decimal === 'point' ? '.' : ',').charCodeAt(0);
  }

  scan(from: number, until: number): void {
    const { states, kernel } = this.setting;
    const values = this.setting.values as Float64Array;
    let failures = kernel.decimals(from, until, this.point, this.min, this.max, this.whole ? 1 : 0);
    values.set(kernel.numbers.subarray(from, until), from);
    if (this.isCount) inSeconds(values, from, until);
    for (let slot = from; failures > 0; slot++) {
      if (!Number.isNaN(values[slot])) continue;
      failures--;
      if (states[slot] !== KEPT) continue;
      const value = kernel.ends[slot] - kernel.starts[slot] > SHORT_CELL ? this.readLong(slot) : this.readShort(slot);
      if (typeof value === 'number') values[slot] = value;
      else states[slot] = IRREGULAR;
    }
  }

  // Reads an empty cell, a word, an exponent, a thousands mark or a bad cell, each distinct one only once.
  private readShort(slot: number): Value | Problem {
    const { kernel, dictionary } = this.setting;
    dictionary.identify(slot, slot + 1);
    const entry = kernel.entries[slot];
    if (entry > 0) return this.others[entry];
    return (this.others[Math.abs(entry)] = this.setting.read(kernel.starts[slot], kernel.ends[slot]));
  }

  private readLong(slot: number): Value | Problem {
    const { starts, ends, text } = this.setting.kernel;
    const isNegative = text[starts[slot]] === MINUS;
    const size = this.setting.kernel.longDecimal(starts[slot] + (isNegative ? 1 : 0), ends[slot], this.point);
    const value = isNegative ? -size : size;
    const passes = !this.isCount && value >= this.min && value <= this.max && (!this.whole || Number.isInteger(value));
    return passes ? value : this.setting.read(starts[slot], ends[slot]);
  }
}

/** Turns counts since 1970 that are within `boundsOf` a Unix time into seconds. */
export function inSeconds(counts: Float64Array, from: number, until: number): void {
  for (let slot = from; slot < until; slot++) {
    if (counts[slot] >= FINER_THAN_SECONDS) counts[slot] = Math.floor(counts[slot] / perSecondOf(counts[slot]));
  }
}
