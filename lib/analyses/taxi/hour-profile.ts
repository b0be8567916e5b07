import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { Moments } from '../../stats/moments.ts';
import { CodeCounts } from './code-counts.ts';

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
