import { type Accumulator, notAState } from './accumulator.ts';
import { Sum } from './sum.ts';

type State = [count: number, total: number[]];

export class Mean implements Accumulator<State> {
  count = 0;
  private readonly total = new Sum();

  add(value: number): void {
    this.count++;
    this.total.add(value);
  }

  /** NaN, which prints as an empty field, until something is added. */
  get value(): number {
    return this.total.value / this.count;
  }

  toJSON(): State {
    return [this.count, this.total.toJSON()];
  }

  merge(state: State): void {
    if (!Array.isArray(state) || !Array.isArray(state[1])) throw notAState('Mean', state);
    const [count, total] = state;
    this.count += count;
    this.total.merge(total);
  }
}
