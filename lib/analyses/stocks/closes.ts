import { dayNumberOf, type Time } from '../../base/calendar.ts';
import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { FirstAndLast } from '../../stats/first-and-last.ts';
import { Mean } from '../../stats/mean.ts';
import { Sum } from '../../stats/sum.ts';
import { growth, type Rounding } from './growth.ts';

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
