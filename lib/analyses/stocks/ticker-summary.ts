import { dayNumberOf } from '../../base/calendar.ts';
import type { RowOf } from '../../input/dataset.ts';
import type { Accumulator, StateOf } from '../../stats/accumulator.ts';
import { Mean } from '../../stats/mean.ts';
import { Closes } from './closes.ts';
import type { prices } from './datasets.ts';

type Price = Omit<RowOf<typeof prices.fields>, 'open' | 'adj_close'>;
type State = [closes: StateOf<Closes>, minLow: number, maxHigh: number, volume: StateOf<Mean>];

// V8 keeps each fractional field of an object in an object of its own. On shuffled rows every one of those is a cache
// miss, so the numbers that each row touches lie side by side, in a block that many summaries share.
const FIRST_DAY = 0;
const LAST_DAY = 1;
const MIN_LOW = 2;
const MAX_HIGH = 3;
/** The rows that `mean` does not have yet, and their volume, which is exact as long as it is a safe integer. */
const ROWS = 4;
const VOLUME = 5;
const EMPTY = [Infinity, -Infinity, Infinity, -Infinity, 0, 0];

let block = new Float64Array(0);
let used = 0;

export class TickerSummary implements Accumulator<State> {
  private readonly numbers: Float64Array;
  private readonly at: number;
  readonly closes = new Closes();
  private readonly mean = new Mean();

  constructor() {
    if (used === block.length) [block, used] = [new Float64Array(256 * EMPTY.length), 0];
    block.set(EMPTY, used);
    this.numbers = block;
    this.at = used;
    used += EMPTY.length;
  }

  get minLow(): number {
    return this.numbers[this.at + MIN_LOW];
  }

  get maxHigh(): number {
    return this.numbers[this.at + MAX_HIGH];
  }

  get volume(): Mean {
    const { numbers, at } = this;
    this.mean.merge([numbers[at + ROWS], [numbers[at + VOLUME]]]);
    numbers[at + ROWS] = numbers[at + VOLUME] = 0;
    return this.mean;
  }

  add(price: Price): void {
    const { numbers, at } = this;
    const day = dayNumberOf(price.date);
    if (day <= numbers[at + FIRST_DAY] || day >= numbers[at + LAST_DAY]) {
      if (day < numbers[at + FIRST_DAY]) numbers[at + FIRST_DAY] = day;
      if (day > numbers[at + LAST_DAY]) numbers[at + LAST_DAY] = day;
      this.closes.add(price);
    }
    if (price.low < numbers[at + MIN_LOW]) numbers[at + MIN_LOW] = price.low;
    if (price.high > numbers[at + MAX_HIGH]) numbers[at + MAX_HIGH] = price.high;
    const volume = numbers[at + VOLUME] + price.volume;
    if (Math.floor(price.volume) !== price.volume || Math.abs(volume) > Number.MAX_SAFE_INTEGER)
      return this.mean.add(price.volume);
    numbers[at + VOLUME] = volume;
    numbers[at + ROWS]++;
  }

  toJSON(): State {
    return [this.closes.toJSON(), this.minLow, this.maxHigh, this.volume.toJSON()];
  }

  merge([closes, minLow, maxHigh, volume]: State): void {
    const { numbers, at } = this;
    this.closes.merge(closes);
    numbers[at + MIN_LOW] = Math.min(this.minLow, minLow);
    numbers[at + MAX_HIGH] = Math.max(this.maxHigh, maxHigh);
    this.mean.merge(volume);
  }
}
