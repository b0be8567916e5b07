import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../lib/base/errors.ts';
import { chunksOfFile } from '../../lib/base/descriptors.ts';
import { textLines } from '../../lib/base/lines.ts';
import type { Contest } from './case.ts';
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

/** Where two answers first differ, if they do. A rounded decimal may be off by one in its last place. */
export function differenceBetween(ours: string, theirs: string): string | undefined {
  const [a, b] = [ours, theirs].map((path) => textLines(chunksOfFile(path)));
  try {
    for (let line = 1; ; line++) {
      const [x, y] = [a.next().value, b.next().value];
      if (x === undefined && y === undefined) return line === 1 ? 'both answers are empty' : undefined;
      if (x === undefined || y === undefined || !agree(x, y)) {
        return `line ${line} differs\n  ours:   ${shown(x)}\n  theirs: ${shown(y)}`;
      }
    }
  } finally {
    for (const lines of [a, b]) lines.return(undefined);
  }
}

function agree(a: string, b: string): boolean {
  if (a === b) return true;
  const [x, y] = [a, b].map((line) => line.split(/(-?\d+\.\d{4,})/));
  return x.length === y.length && x.every((part, i) => (i % 2 === 0 ? part === y[i] : areNeighbours(part, y[i])));
}

function areNeighbours(a: string, b: string): boolean {
  const gap = BigInt(a.replace('.', '')) - BigInt(b.replace('.', ''));
  return a.length - a.indexOf('.') === b.length - b.indexOf('.') && gap >= -1n && gap <= 1n;
}

function shown(line: string | undefined): string {
  return line === undefined ? '(no line)' : JSON.stringify(line.slice(0, 300));
}
