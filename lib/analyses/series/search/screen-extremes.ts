import { peakOf } from './cosine.ts';
import { COARSE_BYTES, FINE_BYTES, Sketches } from './sketches.ts';
import type { Address, Workspace, Candidate, Screening } from './workspace.ts';

/** So many pairs stay in a core's own cache while the stocks stream past. `listCoarse` takes no more. */
const TILE = 64;
const COARSE_VALUES = 9;

/**
 * Tries each stock with the day-by-day minimum or maximum of each pair of topics: by their coarse sketches, then their
 * fine ones, then all their days in single precision. docs/similarity.md proves that none of these loses a match.
 */
export function* screenExtremes(screening: Screening, aggregate: 'min' | 'max'): Generator<Candidate> {
  const { workspace, stocks, topics, cutoff, advance } = screening;
  // The maximum of two series is minus the minimum of their negatives, so one kernel serves both.
  const sign = aggregate === 'min' ? 1 : -1;
  const tile = new PairTile(workspace, topics, sign);
  const sketches = new Sketches(workspace, stocks.length);
  const scratch = workspace.allocate(2 * workspace.bytes);
  stocks.forEach((stock, index) => {
    workspace.write(stock, scratch, sign);
    sketches.set(index, scratch, peakOf(stock));
  });

  while (tile.refill()) {
    for (let stock = 0; (stock = tile.nextMatch(sketches, stock, stocks.length, cutoff())) < stocks.length; stock++) {
      for (const [a, b] of tile.matchingPairs()) yield [stock, a, b];
    }
    advance(tile.pairsPassed, tile.fullPasses);
  }
}

/** The minima of a few pairs of topics at a time, so that memory does not grow with the number of pairs. */
class PairTile {
  /** `pairsPassed` and `fullPasses` are counted from the last refill. */
  pairsPassed = 0;
  fullPasses = 0;
  private readonly workspace: Workspace;
  private readonly topics: Address[];
  private readonly upcoming: Iterator<[number, number]>;
  private readonly sketches: Sketches;
  private readonly coarseByLane: Address;
  private readonly list: Address;
  private readonly scratch: Address;
  private pairs: [number, number][] = [];
  private listed = 0;

  constructor(workspace: Workspace, topics: readonly Float64Array[], sign: number) {
    this.workspace = workspace;
    const table = workspace.allocate(topics.length * 2 * workspace.bytes);
    this.topics = topics.map((_, index) => table + index * 2 * workspace.bytes);
    topics.forEach((topic, index) => workspace.write(topic, this.topics[index], sign));
    this.upcoming = pairsOf(topics.length);
    this.sketches = new Sketches(workspace, TILE);
    this.coarseByLane = workspace.allocate(4 * TILE * COARSE_VALUES);
    this.list = workspace.allocate(4 * TILE);
    this.scratch = workspace.allocate(Math.max(2 * workspace.bytes, 4 * TILE));
  }

  /** Takes the next pairs, and says whether there were any. */
  refill(): boolean {
    const { kernels, rows, singles } = this.workspace;
    [this.pairs, this.pairsPassed, this.fullPasses] = [[], 0, 0];
    singles.fill(NaN, this.coarseByLane / 4, this.coarseByLane / 4 + TILE * COARSE_VALUES);
    for (let next; this.pairs.length < TILE && !(next = this.upcoming.next()).done; this.pairsPassed++) {
      const [a, b] = next.value;
      const peak = kernels.lower(this.topics[a], this.topics[b], rows, this.scratch);
      if (peak === 0) continue;
      const index = this.pairs.push(next.value) - 1;
      this.sketches.set(index, this.scratch, peak);
      const from = (this.sketches.coarse + index * COARSE_BYTES) / 4;
      const to = this.coarseByLane / 4 + (index & ~3) * COARSE_VALUES + (index & 3);
      for (let value = 0; value < COARSE_VALUES; value++) singles[to + 4 * value] = singles[from + value];
    }
    return this.pairsPassed > 0;
  }

  /** The first stock from `first` on that may reach the cutoff with one of the pairs, or else `end`. */
  nextMatch(stocks: Sketches, first: number, end: number, cutoff: number): number {
    const { kernels, bytes, margin } = this.workspace;
    const { listCoarse, sift } = kernels;
    const { sketches, coarseByLane, list, scratch } = this;
    const floor = cutoff - margin;
    for (let stock = first; stock < end; stock++) {
      let count = listCoarse(stocks.coarse + stock * COARSE_BYTES, coarseByLane, this.pairs.length, list, floor);
      if (count === 0) continue;
      count = sift(stocks.fine + stock * FINE_BYTES, sketches.fine, FINE_BYTES, list, count, scratch, floor);
      if (count === 0) continue;
      this.fullPasses += count;
      this.listed = sift(stocks.units + stock * bytes, sketches.units, bytes, list, count, scratch, floor);
      if (this.listed > 0) return stock;
    }
    return end;
  }

  /** The pairs for which `nextMatch` stopped. */
  matchingPairs(): [number, number][] {
    const listed = this.workspace.indexes.subarray(this.list / 4, this.list / 4 + this.listed);
    return Array.from(listed, (index) => this.pairs[index]);
  }
}

function* pairsOf(count: number): Generator<[number, number]> {
  for (let b = 1; b < count; b++) for (let a = 0; a < b; a++) yield [a, b];
}
