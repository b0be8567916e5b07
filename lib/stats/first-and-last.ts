import type { Accumulator, StateOf } from './accumulator.ts';

type State<A extends Accumulator> = [time: number, state: StateOf<A>][];

/**
 * What happened at the earliest time and at the latest. Several things may share a time, and taking any one of them
 * would depend on their order, so each end is an accumulator of its own.
 */
export class FirstAndLast<A extends Accumulator> implements Accumulator<State<A>> {
  first: A;
  last: A;
  private firstTime = Infinity;
  private lastTime = -Infinity;
  private readonly start: () => A;

  constructor(start: () => A) {
    this.start = start;
    this.first = start();
    this.last = start();
  }

  /** The first end, to add to, or undefined if something earlier has been seen. */
  firstAt(time: number): A | undefined {
    if (time > this.firstTime) return undefined;
    if (time < this.firstTime) this.first = this.start();
    this.firstTime = time;
    return this.first;
  }

  /** The last end, to add to, or undefined if something later has been seen. */
  lastAt(time: number): A | undefined {
    if (time < this.lastTime) return undefined;
    if (time > this.lastTime) this.last = this.start();
    this.lastTime = time;
    return this.last;
  }

  toJSON(): State<A> {
    if (this.firstTime === Infinity) return [];
    return [
      [this.firstTime, this.first.toJSON() as StateOf<A>],
      [this.lastTime, this.last.toJSON() as StateOf<A>],
    ];
  }

  merge([first, last]: State<A>): void {
    if (first) this.firstAt(first[0])?.merge(first[1]);
    if (last) this.lastAt(last[0])?.merge(last[1]);
  }
}
