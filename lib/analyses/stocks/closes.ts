import { dayNumberOf, type Time } from '../../base/calendar.ts';
import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { FirstAndLast } from '../../stats/first-and-last.ts';
import { Mean } from '../../stats/mean.ts';
import { Sum } from '../../stats/sum.ts';

type DayState = [ticker: string, closes: StateOf<Mean>][];

/** The close of one or more tickers on one day: the sum of each one's mean. */
class DayClose implements Accumulator<DayState> {
  // In date order every row starts a new last day, so a day's first row is kept as it is, without a map.
  private ticker: string | undefined = undefined;
  private close = NaN;
  private means: Map<string, Mean> | undefined = undefined;

  add(ticker: string, close: number): void {
    if (this.ticker !== undefined) return this.meanOf(ticker).add(close);
    this.ticker = ticker;
    this.close = close;
  }

  get value(): number {
    const total = new Sum();
    for (const mean of this.settled().values()) total.add(mean.value);
    return total.value;
  }

  toJSON(): DayState {
    return [...this.settled()].map(([ticker, mean]) => [ticker, mean.toJSON()]);
  }

  merge(state: DayState): void {
    for (const [ticker, closes] of state) this.meanOf(ticker).merge(closes);
  }

  private meanOf(ticker: string): Mean {
    const means = (this.means ??= new Map<string, Mean>());
    let mean = means.get(ticker);
    if (!mean) means.set(ticker, (mean = new Mean()));
    return mean;
  }

  private settled(): Map<string, Mean> {
    if (this.ticker !== undefined) this.meanOf(this.ticker).add(this.close);
    this.ticker = undefined;
    return this.means ?? new Map<string, Mean>();
  }
}

const startDay = (): DayClose => new DayClose();

/** The closes on the first and the last day of trading, which is all that growth needs. */
export class Closes extends FirstAndLast<DayClose> {
  constructor() {
    super(startDay);
  }

  add({ ticker, close, date }: { ticker: string; close: number; date: Time }): void {
    const day = dayNumberOf(date);
    this.firstAt(day)?.add(ticker, close);
    this.lastAt(day)?.add(ticker, close);
  }

  growth(rounding: Rounding): number {
    return growth(this.first.value, this.last.value, rounding);
  }
}

type Rounding = 'floor' | 'nearest' | 'truncate';

/** The whole percentage by which `first` became `last`. */
export function growth(first: number, last: number, rounding: Rounding): number {
  const percent = (100 * (last - first)) / first;
  const size = Math.abs(percent);
  // Within 1e-9 of a boundary counts as on it. Past a million percent, binary rounding alone can miss by more.
  const margin = Math.max(1e-9, Math.min(size * 6e-16, 0.01));
  if (rounding === 'floor') return Math.floor(percent + margin);
  return Math.sign(percent) * Math.floor(size + margin + (rounding === 'nearest' ? 0.5 : 0));
}

/** `2016:+1%`, one year of a trend. */
export function trendYear(year: string, percent: number): string {
  return `${year}:${percent < 0 ? '' : '+'}${BigInt(percent)}%`;
}
