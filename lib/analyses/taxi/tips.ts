import type { Accumulator } from '../../stats/accumulator.ts';
import { Sum } from '../../stats/sum.ts';
import type { Payment } from './datasets.ts';

type State = [trips: number, tips: number[], totals: number[], tolls: number[]];

// Decimal amounts that cancel can leave this share of themselves behind in binary: 0.1 + 0.2 - 0.3.
const BINARY_RESIDUE = 2 ** -50;

export class Tips implements Accumulator<State> {
  trips = 0;
  private readonly tips = new Sum();
  private readonly totals = new Sum();
  private readonly tolls = new Sum();

  add(trip: Payment): void {
    this.trips++;
    this.tips.add(trip.tip_amount);
    this.totals.add(trip.total_amount);
    this.tolls.add(trip.tolls_amount);
  }

  /** Of all that was paid but tolls, if anything was. */
  get percentage(): number | null {
    const paid = this.totals.value - this.tolls.value;
    return Math.abs(paid) <= this.totals.value * BINARY_RESIDUE ? null : (100 * this.tips.value) / paid;
  }

  toJSON(): State {
    return [this.trips, this.tips.toJSON(), this.totals.toJSON(), this.tolls.toJSON()];
  }

  merge([trips, tips, totals, tolls]: State): void {
    this.trips += trips;
    this.tips.merge(tips);
    this.totals.merge(totals);
    this.tolls.merge(tolls);
  }
}
