import type { Workspace } from './workspace.ts';

/** One block of stocks, none of them all zero, to be tried with every pair of topics. */
export interface Screening {
  workspace: Workspace;
  stocks: readonly Float64Array[];
  topics: readonly Float64Array[];
  /** The lowest similarity that is still wanted, from -1 to 1. It may rise after each candidate. */
  cutoff: () => number;
  /** Told how many more pairs have been tried with the block, and how many triples took a pass over all their days. */
  advance: (pairs: number, fullPasses: number) => void;
}

/** Indexes of a triple that the screen could not rule out. */
export type Candidate = readonly [stock: number, topicA: number, topicB: number];
