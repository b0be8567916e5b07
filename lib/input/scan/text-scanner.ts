import { KEPT } from '../rows/table.ts';
import { type ColumnScanner, type ColumnSetting, IRREGULAR } from './column.ts';

/** Makes a string only of a cell that it has not met lately. */
export class TextScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  /** By dictionary entry. The first is the last long cell. */
  private readonly texts: (string | undefined)[] = [undefined];

  constructor(setting: ColumnSetting) {
    this.setting = setting;
  }

  scan(from: number, until: number): void {
    const { texts, setting } = this;
    const { starts, ends, entries, text: bytes } = setting.kernel;
    const { states } = setting;
    const values = setting.values as string[];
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

  private textAt(start: number, end: number): string | undefined {
    const text = this.setting.read(start, end);
    return typeof text === 'string' ? text : undefined;
  }
}

function isSame(bytes: Uint8Array, start: number, end: number, otherStart: number, otherEnd: number): boolean {
  if (end - start !== otherEnd - otherStart) return false;
  for (let i = end - start - 1; i >= 0; i--) if (bytes[start + i] !== bytes[otherStart + i]) return false;
  return true;
}
