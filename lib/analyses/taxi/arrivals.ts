import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { Mean } from '../../stats/mean.ts';
import { Moments } from '../../stats/moments.ts';

type State = [fares: StateOf<Moments>, passengers: StateOf<Mean>];

/** The trips that ended in one zone on one day. */
export class Arrivals implements Accumulator<State> {
  readonly fares = new Moments();
  readonly passengers = new Mean();

  add(trip: { fare_amount: number; passenger_count: number }): void {
    this.fares.add(trip.fare_amount);
    if (!Number.isNaN(trip.passenger_count)) this.passengers.add(trip.passenger_count);
  }

  get trips(): number {
    return this.fares.count;
  }

  toJSON(): State {
    return [this.fares.toJSON(), this.passengers.toJSON()];
  }

  merge([fares, passengers]: State): void {
    this.fares.merge(fares);
    this.passengers.merge(passengers);
  }
}
