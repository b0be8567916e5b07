import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { Moments } from '../../stats/moments.ts';

type State = [tips: StateOf<Moments>, payments: StateOf<CodeCounts>, zones: StateOf<CodeCounts>];

export class HourProfile implements Accumulator<State> {
  readonly tips = new Moments();
  readonly payments = new CodeCounts();
  readonly zones = new CodeCounts();

  add(trip: { tip_amount: number; payment_type: number; PULocationID: number }): void {
    this.tips.add(trip.tip_amount);
    this.payments.add(trip.payment_type);
    this.zones.add(trip.PULocationID);
  }

  toJSON(): State {
    return [this.tips.toJSON(), this.payments.toJSON(), this.zones.toJSON()];
  }

  merge([tips, payments, zones]: State): void {
    this.tips.merge(tips);
    this.payments.merge(payments);
    this.zones.merge(zones);
  }
}

type Entry = [code: number, count: number];
type Counts = [small: number[], others: Entry[]];

const SMALL_CODES = 512;

/** How often each whole-number code occurs. */
class CodeCounts implements Accumulator<Counts> {
  // TLC's codes are all small, and index a list. That spares each row a look-up by hash.
  private readonly small: number[] = [];
  private readonly others = new Map<number, number>();

  add(code: number, times: number = 1): void {
    const index = code & (SMALL_CODES - 1);
    if (index !== code) return void this.others.set(code, (this.others.get(code) ?? 0) + times);
    while (this.small.length <= index) this.small.push(0);
    this.small[index] += times;
  }

  /** By code, ascending. */
  get entries(): Entry[] {
    const entries = [...this.others];
    this.small.forEach((count, code) => count > 0 && entries.push([code, count]));
    return this.others.size === 0 ? entries : entries.sort(([a], [b]) => a - b);
  }

  /** The lowest, on a tie. */
  get commonest(): number {
    return this.entries.reduce((most, entry) => (entry[1] > most[1] ? entry : most))[0];
  }

  toJSON(): Counts {
    return [this.small, [...this.others]];
  }

  merge([small, others]: Counts): void {
    small.forEach((count, code) => this.add(code, count));
    for (const [code, count] of others) this.add(code, count);
  }
}
