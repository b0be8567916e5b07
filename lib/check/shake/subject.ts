import type { Run } from '../../engines/engine.ts';
import { hasCombiner } from '../../engines/local/records/reduce.ts';
import type { Variation } from '../../engines/local/step-run.ts';
import type { Step } from '../../hadoop/step.ts';

export const DIMENSIONS = [
  'value order',
  'splits',
  'combiner',
  'reducers',
  'chunks',
  'plan',
  'shuffle',
  'repeat',
] as const;

export type Dimension = (typeof DIMENSIONS)[number];

/** One legal way to run a job. */
export interface Way extends Variation {
  /** How many splits each input is cut into. */
  splits: number;
  reducers: number;
  /** The engine shuffles, combines and feeds its scripts as in any other run, and only the counts above hold. */
  isUsual?: boolean;
  /** A chain's joins are planned by their sizes. In the other ways they go through the shuffle. */
  isPlanned?: boolean;
}

/** A job that can be run in many ways. */
export interface Subject {
  /** The number of reducers that the job was given. */
  reducers: number;
  /** Only a chain with a join has more than one plan. */
  hasPlans?: boolean;
  /** Why there is nothing to vary in a dimension. */
  fixed: Partial<Record<Dimension, string>>;
  /** Leaves uncompressed part files in `folder`. */
  run(way: Way, run: Run, folder: string): Promise<void>;
  /** The key of one of its result's lines. */
  keyOf(line: string): string;
}

/** The dimensions that these steps leave nothing to vary in. */
export function fixedBy(steps: readonly Step[]): Subject['fixed'] {
  if (steps.every(({ reducers }) => reducers === 0)) {
    const why = 'the job has no reduce phase';
    return { 'value order': why, combiner: why, reducers: why, shuffle: why };
  }
  return steps.some(hasCombiner) ? {} : { combiner: 'the job has no combiner' };
}
