import type { Accumulator, StateOf } from './accumulator.ts';

type End<A extends Accumulator> = [time: number | null, state: StateOf<A>];
type State<A extends Accumulator> = [first: End<A>, last: End<A>];

/**
 * What happened at the earliest time and at the latest. Several things may share a time, and taking any one of them
 * would depend on their order, so each end is an accumulator of its own.
 */
export class FirstAndLast<A extends Accumulator> implements Accumulator<State<A>> {
  first: A;
  last: A;
  // Not infinities: V8 keeps a small integer in the object itself, and any other number a cache miss away.
  private firstTime: number | null = null;
  private lastTime: number | null = null;
  private readonly start: () => A;

  constructor(start: () => A) {
    this.start = start;
    this.first = start();
    this.last = start();
  }

  /** The first end, to add to, or undefined if something earlier has been seen. */
  firstAt(time: number): A | undefined {
    if (this.firstTime !== null && time > this.firstTime) return undefined;
    if (time !== this.firstTime) this.first = this.startAt(time);
    this.firstTime = time;
    return this.first;
  }

  /** The last end, to add to, or undefined if something later has been seen. */
  lastAt(time: number): A | undefined {
    if (this.lastTime !== null && time < this.lastTime) return undefined;
    if (time !== this.lastTime) this.last = this.startAt(time);
    this.lastTime = time;
    return this.last;
  }

  toJSON(): State<A> {
    return [
      [this.firstTime, this.first.toJSON() as StateOf<A>],
      [this.lastTime, this.last.toJSON() as StateOf<A>],
    ];
  }

  merge([[firstTime, first], [lastTime, last]]: State<A>): void {
    if (firstTime !== null) this.firstAt(firstTime)?.merge(first);
    if (lastTime !== null) this.lastAt(lastTime)?.merge(last);
  }

  /** A time that is neither before nor after any other would leave the ends to the order of the rows. */
  private startAt(time: number): A {
    if (time === undefined || Number.isNaN(time))
      throw new RangeError(`${time} is no time. Test for empty cells first.`);
    return this.start();
  }
}
