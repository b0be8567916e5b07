import type { Accumulator } from '../../stats/accumulator.ts';

type Entry = [code: number, count: number];
type State = [small: number[], others: Entry[]];

const SMALL_CODES = 512;

/** How often each whole-number code occurs. */
export class CodeCounts implements Accumulator<State> {
  // TLC's codes are all small, and index a list. That spares each row a look-up by hash.
  private readonly small: number[] = [];
  private readonly others = new Map<number, number>();

  add(code: number, times: number = 1): void {
    const index = code & (SMALL_CODES - 1);
    if (index !== code) return void this.others.set(code, (this.others.get(code) ?? 0) + times);
    while (this.small.length <= index) this.small.push(0);
    this.small[index] += times;
  }

  /** By code, ascending. */
  get entries(): Entry[] {
    const entries = [...this.others];
    this.small.forEach((count, code) => count > 0 && entries.push([code, count]));
    return this.others.size === 0 ? entries : entries.sort(([a], [b]) => a - b);
  }

  /** The lowest, on a tie. */
  get commonest(): number {
    return this.entries.reduce((most, entry) => (entry[1] > most[1] ? entry : most))[0];
  }

  toJSON(): State {
    return [this.small, [...this.others]];
  }

  merge([small, others]: State): void {
    small.forEach((count, code) => this.add(code, count));
    for (const [code, count] of others) this.add(code, count);
  }
}
