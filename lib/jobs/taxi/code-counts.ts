import type { Accumulator } from '../../stats/accumulator.ts';

type State = Record<number, number>;

/** How often each whole-number code occurs. */
export class CodeCounts implements Accumulator<State> {
  // Not a Map: V8 keeps an object's small integer keys in a plain array.
  private readonly counts: State = {};

  add(code: number, times: number = 1): void {
    this.counts[code] = (this.counts[code] ?? 0) + times;
  }

  /** By code, ascending. */
  get entries(): [code: number, count: number][] {
    const codes = Object.keys(this.counts).map(Number);
    return codes.sort((a, b) => a - b).map((code) => [code, this.counts[code]]);
  }

  /** The lowest, on a tie. */
  get commonest(): number {
    return this.entries.reduce((most, entry) => (entry[1] > most[1] ? entry : most))[0];
  }

  toJSON(): State {
    return this.counts;
  }

  merge(counts: State): void {
    for (const code of Object.keys(counts).map(Number)) this.add(code, counts[code]);
  }
}
