import { setTimeout as sleep } from 'node:timers/promises';
import type { Run } from '../../engines/engine.ts';
import { type Dimension, DIMENSIONS, type Subject, type Way } from './subject.ts';
import { type Difference, type Trial, Trials } from './trials.ts';

export type Finding = { dimension: Dimension } & (
  | { verdict: 'same' }
  | { verdict: 'skipped'; why: string }
  | { verdict: 'differs' | 'rounding'; difference: Difference }
);

export interface ShakeOptions {
  /** Chooses the shuffles and the cuts. */
  seed: number;
  /** Numbers that differ by no more than this share of their size count as equal. */
  tolerance?: number;
}

/** Two ways that differ in one dimension, or also in those that have made no difference. */
interface Contrast {
  dimension: Dimension;
  ways: [Way, Way];
}

/** Runs a job in several legal ways, and finds which of them its result depends on. */
export async function shake(subject: Subject, { seed, tolerance }: ShakeOptions, run: Run): Promise<Finding[]> {
  const trials = new Trials(subject, run, tolerance);
  const dimensions = DIMENSIONS.filter((dimension) => dimension !== 'plan' || subject.hasPlans);
  // The values are sorted, so that varying another dimension cannot reorder them and be reported as the cause.
  const { reducers } = subject;
  const plain: Way = { valueOrder: 'ascending', combining: 'never', chunks: 'lines', splits: 1, reducers, seed };
  const first = await trials.of(plain);
  if ('failure' in first) {
    const difference = subject.fixed.combiner
      ? undefined
      : await trials.compare(first, await trials.of({ ...plain, combining: 'once' }));
    if (!difference) throw first.failure;
    return only(dimensions, 'combiner', difference, 'the job fails when its combiner does not run');
  }

  const contrasts = contrastsOf(plain, subject).filter(
    ({ dimension }) => dimensions.includes(dimension) && !subject.fixed[dimension],
  );
  const differences = new Map<Dimension, Difference>();
  for (const [index, { dimension, ways }] of contrasts.entries()) {
    trials.onProgress = (fraction) => run.progress.update(dimension, (index + fraction) / (contrasts.length + 1));
    // Rounding must not hide a real difference that a later contrast shows.
    const earlier = differences.get(dimension);
    if (earlier && !earlier.isRounding) continue;
    if (dimension === 'shuffle' && !earlier && differences.size > 0) continue;
    const difference = await trials.compare(await trials.of(ways[0]), await trials.of(ways[1]));
    if (difference && !(earlier && difference.isRounding)) differences.set(dimension, difference);
    if (isReal(differences.get('chunks'))) break;
  }

  // A difference counts only if both its runs can be repeated.
  trials.onProgress = (fraction) =>
    run.progress.update('repeat', (contrasts.length + fraction) / (contrasts.length + 1));
  for (const trial of new Set([first, ...[...differences.values()].flatMap((difference) => difference.trials)])) {
    const difference = await repeat(trials, trial, run.signal);
    if (difference?.isRounding) differences.set('repeat', difference);
    else if (difference)
      return only(
        dimensions,
        'repeat',
        difference,
        'the result changes by itself, so no other cause can be told apart',
      );
  }
  const byChunks = differences.get('chunks');
  if (isReal(byChunks))
    return only(
      dimensions,
      'chunks',
      byChunks,
      'every other change moves the chunks too, so no other cause can be told apart',
    );
  const hasOtherCause = [...differences.keys()].some((dimension) => !['shuffle', 'repeat'].includes(dimension));
  const skipped = {
    ...(hasOtherCause && { shuffle: 'the usual shuffle would show the same difference' }),
    ...subject.fixed,
  };
  return dimensions.map((dimension) => {
    const [why, difference] = [skipped[dimension], differences.get(dimension)];
    if (why) return { dimension, verdict: 'skipped', why };
    if (!difference) return { dimension, verdict: 'same' };
    return { dimension, verdict: difference.isRounding ? 'rounding' : 'differs', difference };
  });
}

export function isSound(findings: readonly Finding[]): boolean {
  return findings.every((finding) => !('difference' in finding));
}

function isReal(difference: Difference | undefined): difference is Difference {
  return difference !== undefined && !difference.isRounding;
}

function contrastsOf(plain: Way, { fixed }: Subject): Contrast[] {
  const { seed, reducers } = plain;
  // A mapper that combines gives a key several values only when there are several splits.
  const cut = fixed.splits ? plain : { ...plain, splits: 3 + (seed % 4) };
  const vary = (dimension: Dimension, from: Way, change: Partial<Way>): Contrast => ({
    dimension,
    ways: [from, { ...from, ...change }],
  });
  const spread = reducers + 2 + (seed % 2);
  return [
    vary('chunks', plain, { chunks: 'ragged' }),
    vary('value order', plain, { valueOrder: 'descending' }),
    vary('value order', cut, { valueOrder: 'descending' }),
    vary('value order', cut, { valueOrder: 'random' }),
    vary('splits', plain, { splits: 2 }),
    vary('splits', plain, { splits: cut.splits }),
    vary('combiner', plain, { combining: 'once' }),
    vary('combiner', cut, { combining: 'once' }),
    vary('combiner', plain, { combining: 'unevenly' }),
    vary('combiner', plain, { combining: 'unevenly', seed: seed + 1 }),
    vary('reducers', plain, { reducers: reducers === 1 ? 2 : 1 }),
    vary('reducers', plain, { reducers: spread }),
    vary('plan', plain, { isPlanned: true }),
    vary('plan', cut, { isPlanned: true }),
    vary('shuffle', plain, { isUsual: true }),
    vary('shuffle', plain, { isUsual: true, splits: cut.splits, reducers: fixed.reducers ? reducers : spread }),
  ];
}

// Many generators are seeded with the time in seconds, so the second run waits for the next one.
async function repeat(trials: Trials, trial: Trial, signal: AbortSignal): Promise<Difference | undefined> {
  await sleep(Math.max(0, (Math.floor(trial.endedAt / 1000) + 1) * 1000 + 10 - Date.now()), undefined, { signal });
  return trials.compare(trial, await trials.fresh(trial.way));
}

function only(dimensions: Dimension[], cause: Dimension, difference: Difference, why: string): Finding[] {
  return dimensions.map((dimension) =>
    dimension === cause ? { dimension, verdict: 'differs', difference } : { dimension, verdict: 'skipped', why },
  );
}
