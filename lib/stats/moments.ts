import { type Accumulator, notAState } from './accumulator.ts';
import { Sum } from './sum.ts';

type State = [count: number, total: number[], squares: number[]];

/** A mean and a standard deviation. The sums are exact, so large values with a small spread lose nothing. */
export class Moments implements Accumulator<State> {
  count = 0;
  private readonly total = new Sum();
  private readonly squares = new Sum();

  add(value: number): void {
    this.count++;
    this.total.add(value);
    addProduct(this.squares, value, value);
  }

  get mean(): number {
    return this.total.value / this.count;
  }

  /** Of the population: √(nΣx² − (Σx)²) / n. */
  get standardDeviation(): number {
    const spread = new Sum();
    const total = this.total.toJSON();
    for (const part of this.squares.toJSON()) addProduct(spread, part, this.count);
    for (const a of total) for (const b of total) addProduct(spread, -a, b);
    return Math.sqrt(Math.max(0, spread.value)) / this.count;
  }

  toJSON(): State {
    return [this.count, this.total.toJSON(), this.squares.toJSON()];
  }

  merge(state: State): void {
    if (!Array.isArray(state) || !Array.isArray(state[2])) throw notAState('Moments', state);
    const [count, total, squares] = state;
    this.count += count;
    this.total.merge(total);
    this.squares.merge(squares);
  }
}

/** Adds a × b with no rounding (Dekker's product): halves of 26 bits multiply exactly. */
function addProduct(sum: Sum, a: number, b: number): void {
  const product = a * b;
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  const error = aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
  sum.add(product);
  if (error !== 0) sum.add(error);
}

function upperHalf(value: number): number {
  const shifted = value * (2 ** 27 + 1);
  return shifted - (shifted - value);
}
