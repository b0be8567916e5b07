import type { OffsetRule } from '../../cells/dates.ts';
import type { Field } from '../../dataset.ts';
import type { Notation } from '../../layout.ts';
import { KEPT } from '../../rows/table.ts';
import { endOfClock, endOfDate, fullClock, offsetAt, parseClock } from './clock.ts';
import { type ColumnScanner, type ColumnSetting, IRREGULAR } from './columns.ts';
import { BATCH_CAPACITY, DICTIONARY_SIZE } from './kernel.ts';

const MOST_STOPS = 16;

/** The kernel parses ISO times. In any other form a file has few distinct days, so each is parsed once. */
export class TimeScanner implements ColumnScanner {
  private readonly setting: ColumnSetting;
  private readonly keepsClock: boolean;
  /** With `--null`, a good date such as 9999-12-31 may stand for an empty cell. */
  private readonly hasNulls: boolean;
  /** The day of each dictionary entry. */
  private readonly days = new Float64Array(DICTIONARY_SIZE).fill(NaN, 0, 1);
  private readonly cellEnds = new Int32Array(BATCH_CAPACITY);
  private readonly dropOffset: OffsetRule;

  constructor(field: Field, notation: Notation, setting: ColumnSetting, dropOffset: OffsetRule) {
    this.setting = setting;
    this.dropOffset = dropOffset;
    this.hasNulls = notation.null !== undefined;
    this.keepsClock = field.kind === 'date-time';
  }

  scan(from: number, until: number): void {
    const { kernel } = this.setting;
    const values = this.setting.values as Float64Array;
    let slot = from;
    for (let stops = 0; slot < until && stops < MOST_STOPS && !this.hasNulls; stops++) {
      const stop = kernel.isoTimes(slot, until, this.keepsClock ? 1 : 0);
      values.set(kernel.numbers.subarray(slot, stop), slot);
      if (kernel.metZ.value) this.reportZ(slot, stop);
      if (stop < until) this.scanByDay(stop, stop + 1);
      slot = stop + 1;
    }
    if (slot < until) this.scanByDay(slot, until);
  }

  /** One time in UTC says as much as all of them, so this stops at the first that is not at midnight. */
  private reportZ(from: number, until: number): void {
    const { starts, ends, text, metZ } = this.setting.kernel;
    const view = new DataView(text.buffer, text.byteOffset);
    metZ.value = 0;
    for (let slot = from, clock = 0; slot < until && clock === 0; slot++) {
      if (ends[slot] - starts[slot] > 19) this.dropOffset((clock = fullClock(view, starts[slot] + 19)), 0);
    }
  }

  private scanByDay(from: number, until: number): void {
    const { days, setting } = this;
    const { starts, ends, entries } = setting.kernel;
    const values = setting.values as Float64Array;
    this.takeOffClocks(from, until);
    setting.dictionary.identify(from, until);
    for (let slot = from; slot < until; slot++) {
      let entry = entries[slot];
      if (entry < 0) days[(entry = -entry)] = this.dayAt(starts[slot], ends[slot]);
      const time = (values[slot] += days[entry]);
      if (Number.isNaN(time) && setting.states[slot] === KEPT) this.readOther(slot);
    }
  }

  // Leaves each cell's time of day in its slot, and the kernel with its date alone.
  private takeOffClocks(from: number, until: number): void {
    const { starts, ends, text } = this.setting.kernel;
    const values = this.setting.values as Float64Array;
    const view = new DataView(text.buffer, text.byteOffset);
    let lastOffset = NaN;
    this.cellEnds.set(ends.subarray(from, until), from);
    values.fill(0, from, until);
    for (let slot = from; slot < until; slot++) {
      const length = ends[slot] - starts[slot];
      if (length <= 10) continue;
      // A zone and a fraction of a second are dropped, and most that are written are `Z` or `.123Z`.
      const end = length === 19 ? ends[slot] : endOfClock(text, starts[slot], ends[slot]);
      let cut = end - 9;
      let clock = end - starts[slot] === 19 ? fullClock(view, end) : -1;
      if (clock < 0) {
        cut = endOfDate(text, starts[slot], ends[slot]);
        clock = cut < 0 ? -1 : parseClock(text, cut + 1, ends[slot]);
      }
      if (!(clock >= 0)) continue;
      const offset = end < ends[slot] ? offsetAt(text, ends[slot]) : NaN;
      if (offset !== lastOffset && !Number.isNaN(offset)) {
        this.dropOffset(clock, offset);
        if (clock > 0) lastOffset = offset;
      }
      ends[slot] = cut;
      if (this.keepsClock) values[slot] = clock;
    }
  }

  private dayAt(start: number, end: number): number {
    const day = this.setting.read(start, end);
    return typeof day === 'number' ? day : NaN;
  }

  private readOther(slot: number): void {
    const { states, kernel, values } = this.setting;
    const value = this.setting.read(kernel.starts[slot], this.cellEnds[slot]);
    if (typeof value === 'number') values[slot] = value;
    else states[slot] = IRREGULAR;
  }
}
