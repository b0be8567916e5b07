import { boundsOf, type Problem } from '../cells/cell.ts';
import type { Field } from '../dataset.ts';
import type { Notation } from '../layout.ts';
import { KEPT } from '../rows/table.ts';
import { type ColumnScanner, type ColumnSetting, IRREGULAR } from './column.ts';

const MINUS = 45;
const SHORT_CELL = 16;

/** The kernel parses and checks plain decimals. This reads what it leaves. */
export class NumberScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  private readonly min: number;
  private readonly max: number;
  private readonly whole: boolean;
  private readonly point: number;
  /** By dictionary entry, what the cells that the kernel could not parse read as. */
  private readonly others: (string | number | Problem)[] = [NaN];

  constructor(field: Field, { decimal }: Notation, setting: ColumnSetting) {
    const { above, min, max, whole } = boundsOf(field);
    this.setting = setting;
    // A little too strict does no harm: what fails here is read again the ordinary way.
    this.min = above === -Infinity ? min : Math.max(min, above + Math.abs(above) * 1e-15 + 1e-300);
    this.max = max;
    this.whole = whole;
    this.point = decimal === undefined ? -1 : (decimal === 'point' ? '.' : ',').charCodeAt(0);
  }

  scan(from: number, until: number): void {
    const { states, kernel } = this.setting;
    const values = this.setting.values as Float64Array;
    let failures = kernel.decimals(from, until, this.point, this.min, this.max, this.whole ? 1 : 0);
    values.set(kernel.numbers.subarray(from, until), from);
    for (let slot = from; failures > 0; slot++) {
      if (!Number.isNaN(values[slot])) continue;
      failures--;
      if (states[slot] !== KEPT) continue;
      const value = kernel.ends[slot] - kernel.starts[slot] > SHORT_CELL ? this.readLong(slot) : this.readShort(slot);
      if (typeof value === 'number') values[slot] = value;
      else states[slot] = IRREGULAR;
    }
  }

  // An empty cell, a word, an exponent, a thousands mark or a fault.
  private readShort(slot: number): string | number | Problem {
    const { kernel, dictionary } = this.setting;
    dictionary.identify(slot, slot + 1);
    const entry = kernel.entries[slot];
    if (entry > 0) return this.others[entry];
    return (this.others[Math.abs(entry)] = this.setting.read(kernel.starts[slot], kernel.ends[slot]));
  }

  private readLong(slot: number): string | number | Problem {
    const { starts, ends, text } = this.setting.kernel;
    const isNegative = text[starts[slot]] === MINUS;
    const size = this.setting.kernel.longDecimal(starts[slot] + (isNegative ? 1 : 0), ends[slot], this.point);
    const value = isNegative ? -size : size;
    const passes = value >= this.min && value <= this.max && (!this.whole || Number.isInteger(value));
    return passes ? value : this.setting.read(starts[slot], ends[slot]);
  }
}
