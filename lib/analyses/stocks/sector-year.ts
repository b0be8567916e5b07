import type { RowOf } from '../../input/dataset.ts';
import { dayNumberOf } from '../../base/calendar.ts';
import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { Sum } from '../../stats/sum.ts';
import { Closes } from './closes.ts';
import type { prices } from './datasets.ts';

type Price = Pick<RowOf<typeof prices.fields>, 'ticker' | 'close' | 'volume' | 'date'>;
type State = [closes: StateOf<Closes>, volume: StateOf<Sum>, allCloses: StateOf<Sum>, traded: string];

// The days of one year are distinct modulo this.
const DAY_SLOTS = 512;

export class SectorYear implements Accumulator<State> {
  readonly closes = new Closes();
  readonly volume = new Sum();
  private readonly allCloses = new Sum();
  private readonly traded = new Uint8Array(DAY_SLOTS);

  add(price: Price): void {
    this.closes.add(price);
    this.volume.add(price.volume);
    this.allCloses.add(price.close);
    this.traded[dayNumberOf(price.date) & (DAY_SLOTS - 1)] = 1;
  }

  get averageDailyClose(): number {
    return this.allCloses.value / this.traded.reduce((days, traded) => days + traded, 0);
  }

  toJSON(): State {
    return [this.closes.toJSON(), this.volume.toJSON(), this.allCloses.toJSON(), this.traded.join('')];
  }

  merge([closes, volume, allCloses, traded]: State): void {
    this.closes.merge(closes);
    this.volume.merge(volume);
    this.allCloses.merge(allCloses);
    for (let slot = 0; slot < DAY_SLOTS; slot++) this.traded[slot] |= Number(traded[slot]);
  }
}
