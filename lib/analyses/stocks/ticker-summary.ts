import type { RowOf } from '../../input/dataset.ts';
import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { Mean } from '../../stats/mean.ts';
import { Closes } from './closes.ts';
import type { prices } from './datasets.ts';

type Price = Omit<RowOf<typeof prices.fields>, 'open' | 'adj_close'>;
type State = [closes: StateOf<Closes>, minLow: number, maxHigh: number, volume: StateOf<Mean>];

export class TickerSummary implements Accumulator<State> {
  readonly closes = new Closes();
  minLow = Infinity;
  maxHigh = -Infinity;
  readonly volume = new Mean();

  add(price: Price): void {
    this.closes.add(price);
    if (price.low < this.minLow) this.minLow = price.low;
    if (price.high > this.maxHigh) this.maxHigh = price.high;
    this.volume.add(price.volume);
  }

  toJSON(): State {
    return [this.closes.toJSON(), this.minLow, this.maxHigh, this.volume.toJSON()];
  }

  merge([closes, minLow, maxHigh, volume]: State): void {
    this.closes.merge(closes);
    this.minLow = Math.min(this.minLow, minLow);
    this.maxHigh = Math.max(this.maxHigh, maxHigh);
    this.volume.merge(volume);
  }
}
