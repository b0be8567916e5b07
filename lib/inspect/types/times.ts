import { DAY } from '../../base/calendar.ts';
import { parseTime } from '../../input/cells/dates.ts';
import type { Notation } from '../../input/layout.ts';
import { type Doubt, textVerdict, type Verdict } from './verdict.ts';

const ORDERS = ['month-first', 'day-first', 'year-first'] as const;
const NEEDS_ORDER = /^\d\d?([-/.]) ?\d\d?\1 ?(\d{4}|\d\d?)/;
// 1.2.10 would pass for a date, and is far more often a version.
const VERSION = /^(?:\d\.\d\d?|\d\d\.\d)\.\d\d?$|^\d\d\.\d\d\.\d$/;
const FRACTION = /:\d\d[.,]\d*[1-9]/;
const MOST_ZONES = 2;

/** Weighs whether some cells are dates or times. */
export class TimeGuess {
  private hasMarks = false;
  private hasClocks = false;
  private isPastMidnight = false;
  private fraction: string | undefined;
  /** A cell that needs the file's order, and one that could be read in two. */
  private ordered: string | undefined;
  private inDoubt: string | undefined;
  private showsOrder = false;
  /** By offset, or by name where that is not known, a cell in that zone. */
  private readonly zones = new Map<number | string, string>();
  private unknownZone: string | undefined;
  private readonly orders: readonly Notation['dateOrder'][];

  constructor(order: Notation['dateOrder']) {
    this.orders = order ? [order] : ORDERS;
  }

  /** Gives whether the cell is a date. */
  add(text: string): boolean {
    const needsOrder = NEEDS_ORDER.test(text);
    if (needsOrder && VERSION.test(text)) return false;
    const noteZone = (written: number, offset: number): number => {
      if (Number.isNaN(offset)) this.unknownZone ??= text;
      const zone = Number.isNaN(offset) ? (/ [A-Z]{3,5}\b/.exec(text)?.[0] ?? '') : offset;
      if (this.zones.size < MOST_ZONES && !this.zones.has(zone)) this.zones.set(zone, text);
      return written;
    };
    const orders = needsOrder ? this.orders : this.orders.slice(0, 1);
    const times = orders.map((order) => parseTime(text, order, noteZone));
    const time = times.find((each) => !Number.isNaN(each));
    if (time === undefined) return false;
    if (needsOrder && orders.length > 1) {
      const [monthFirst, dayFirst] = times;
      this.ordered ??= text;
      if (Number.isNaN(monthFirst) !== Number.isNaN(dayFirst)) this.showsOrder = true;
      else if (monthFirst !== dayFirst) this.inDoubt ??= text;
    }
    this.hasMarks ||= /\D/.test(text);
    this.hasClocks ||= text.includes(':');
    this.isPastMidnight ||= time % DAY !== 0;
    if (FRACTION.test(text)) this.fraction ??= text;
    return true;
  }

  /** `isComplete` says that no cell is still to come. */
  verdict(isComplete: boolean): Verdict {
    if (!this.hasMarks) return textVerdict();
    const differ = this.zones.size > 1;
    if (differ && this.unknownZone !== undefined) {
      const note = `Text, as its zones differ and that of ${this.unknownZone} is not known. field.dateTime() would drop them.`;
      return textVerdict(note);
    }
    const hasTimes = this.isPastMidnight || differ || this.fraction !== undefined || (this.hasClocks && !isComplete);
    const notes = this.fraction === undefined ? [] : [`The fraction of a second in ${this.fraction} is dropped.`];
    const [[zone, example] = [0, '']] = this.zones;
    if (hasTimes && !differ && zone !== 0)
      notes.push(`The offset in ${example} is the same in every row, and is dropped.`);
    return { type: hasTimes ? 'dateTime' : 'date', zone: differ ? 'UTC' : undefined, doubt: this.doubt(), notes };
  }

  private doubt(): Doubt | undefined {
    const example = this.inDoubt ?? this.ordered;
    if (example === undefined) return undefined;
    const [date, mark, year] = NEEDS_ORDER.exec(example) as RegExpExecArray;
    const orders = year.length === 4 ? 'month-first or day-first' : 'month-first, day-first or year-first';
    const format = ['%d', '%m', year.length === 4 ? '%Y' : '%y'].join(mark);
    const own = date === example ? `, or give a field.date() a format, such as '${format}'` : '';
    const cure = `Text, as the file does not settle the order in ${example}. Pass --date-order ${orders}${own}.`;
    return { flag: '--date-order', isOpen: this.inDoubt !== undefined && !this.showsOrder, cure };
  }
}
