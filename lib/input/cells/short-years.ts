import { DAY } from '../../base/calendar.ts';
import type { Notation } from '../layout.ts';
import { refusal } from '../refusal.ts';
import { parseTime } from './dates.ts';

const MOST_DATES = 700;
const FEWEST_DATES = 3;
const SHORT_DATE = /^\d\d([-/.])\d\d?\1\d\d?(?!\d)/;

/** `18/01/31` is a good date with its day first too. What shows a year first is how one date follows another. */
export class ShortYears {
  private readonly dates: string[] = [];

  add(text: string): void {
    const date = SHORT_DATE.exec(text)?.[0];
    if (date !== undefined && date !== this.dates.at(-1) && this.dates.length < MOST_DATES) this.dates.push(date);
  }

  refuseIfYearFirst(file: string, order: Notation['dateOrder']): void {
    const { dates } = this;
    const [yearFirst, other] = (['year-first', order ?? 'day-first'] as const).map((way) =>
      dates.map((date) => parseTime(date, way)),
    );
    const isRead = (times: number[]): boolean => times.filter(Number.isNaN).length < times.length / 10;
    if (!isRead(yearFirst)) return;
    // Yearly and monthly figures are dated the first or the last of a month, and so also leap from year to year.
    const isPeriodic = dates.every((date) => /^(?:01|2[89]|3[01])/.test(date));
    const leaps = (): boolean => usualStep(other) >= 365 * DAY && usualStep(yearFirst) < usualStep(other) / 4;
    if (isRead(other) && (isPeriodic || new Set(dates).size < FEWEST_DATES || !leaps())) return;
    if (order === undefined && dates.every((date) => !Number.isNaN(parseTime(date, 'month-first'))) && !leaps()) return;
    throw refusal(
      `${file} has dates such as ${[...new Set(dates)].slice(0, 3).join(', ')}, which look as if their year is first. ` +
        `If it is last, pass --date-order ${order ?? 'day-first'}. Otherwise pass`,
      [['--date-order', 'year-first']],
    );
  }
}

function usualStep(times: number[]): number {
  const known = times.filter((time) => !Number.isNaN(time));
  const steps = known.slice(1).map((time, i) => Math.abs(time - known[i]));
  return steps.sort((a, b) => a - b)[steps.length >> 1];
}
