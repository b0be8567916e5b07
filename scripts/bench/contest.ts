import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../lib/base/errors.ts';
import type { Contest } from './case.ts';
import { differenceBetween } from './compare.ts';
import { answerOf, measure, type Measurement, summarize } from './measure.ts';

export interface Outcome {
  ours: Measurement;
  rival?: Measurement;
}

/**
 * Runs the contenders turn about. A first round fills the page cache and has its answers compared. It counts only if
 * there are no further `runs`.
 */
export function hold({ ours, rival, timeOnly }: Contest, runs: number, parent: string): Outcome {
  const scratch = mkdtempSync(join(parent, 'run-'));
  const contenders = rival ? [ours, rival] : [ours];
  const folders = contenders.map((_, index) => join(scratch, `${index}`));
  const round = (): Measurement[] => contenders.map((contender, index) => measure(contender, folders[index]));
  try {
    const first = round();
    const difference = rival && !timeOnly && differenceBetween(answerOf(ours, folders[0]), answerOf(rival, folders[1]));
    if (difference) throw new Failure(`the answers do not agree: ${difference}`);
    const rounds = runs > 0 ? Array.from({ length: runs }, round) : [first];
    const [own, other] = contenders.map((_, index) => summarize(rounds.map((each) => each[index])));
    return { ours: own, rival: other };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
