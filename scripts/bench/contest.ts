import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../lib/base/errors.ts';
import { chunksOfFile } from '../../lib/base/descriptors.ts';
import { textLines } from '../../lib/base/lines.ts';
import type { Contest } from './case.ts';
import { answerOf, measure, type Measurement, summarize } from './measure.ts';

export interface Outcome {
  ours: Measurement;
  /** The fastest first. */
  rivals: (Measurement & { name: string })[];
}

/** A rival that is this much slower than another in the first round is not the fastest, and is timed no further. */
const FAR_BEHIND = 1.5;

/**
 * Runs the contenders turn about. A first round fills the page cache and has its answers compared. It counts only for
 * those that run no further. The rival named `kept` runs every round.
 */
export function hold(
  { ours, rivals = [], timeOnly, tolerance }: Contest,
  runs: number,
  parent: string,
  kept?: string,
): Outcome {
  const scratch = mkdtempSync(join(parent, 'run-'));
  const contenders = [{ ...ours, name: 'ours' }, ...rivals].map((each, index) => ({
    ...each,
    folder: join(scratch, `${index}`),
  }));
  try {
    const first = contenders.map((each) => measure(each, each.folder));
    const [own, ...others] = timeOnly ? [] : contenders.map((each) => answerOf(each, each.folder));
    for (const [index, other] of others.entries()) {
      const difference = differenceBetween(own, other, tolerance);
      if (difference) throw new Failure(`the answer of ${rivals[index].name} does not agree: ${difference}`);
    }
    const best = Math.min(...first.slice(1).map(({ wallSeconds }) => wallSeconds));
    const runsOn = contenders.map(
      ({ name }, i) => i === 0 || name === kept || first[i].wallSeconds < FAR_BEHIND * best,
    );
    const again = (): Measurement[] => contenders.map((each, i) => (runsOn[i] ? measure(each, each.folder) : first[i]));
    const rounds = runs > 0 ? Array.from({ length: runs }, again) : [first];
    const [mine, ...theirs] = contenders.map(({ name }, i) => ({
      name,
      ...summarize(rounds.map((round) => round[i])),
    }));
    return { ours: mine, rivals: theirs.sort((a, b) => a.wallSeconds - b.wallSeconds) };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Where two answers first differ, if they do. A rounded decimal may be off by one in its last place. */
export function differenceBetween(ours: string, theirs: string, tolerance?: number): string | undefined {
  const [a, b] = [ours, theirs].map((path) => textLines(chunksOfFile(path)));
  try {
    for (let line = 1; ; line++) {
      const [x, y] = [a.next().value, b.next().value];
      if (x === undefined && y === undefined) return line === 1 ? 'both answers are empty' : undefined;
      if (x === undefined || y === undefined || !(tolerance === undefined ? agree(x, y) : areClose(x, y, tolerance))) {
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

function areClose(a: string, b: string, tolerance: number): boolean {
  // mrpipe drops the spaces around a cell as it reads it, and SQL keeps them.
  const [x, y] = [a, b].map((line) => line.split('\t').map((cell) => cell.trim()));
  const isClose = (cell: string, other: string): boolean => {
    const [ours, theirs] = [cell, other].map((text) => (text === '' ? NaN : Number(text)));
    return cell === other || Math.abs(ours - theirs) <= tolerance * Math.abs(theirs);
  };
  return x.length === y.length && x.every((cell, i) => isClose(cell, y[i]));
}

function areNeighbours(a: string, b: string): boolean {
  const gap = BigInt(a.replace('.', '')) - BigInt(b.replace('.', ''));
  return a.length - a.indexOf('.') === b.length - b.indexOf('.') && gap >= -1n && gap <= 1n;
}

function shown(line: string | undefined): string {
  return line === undefined ? '(no line)' : JSON.stringify(line.slice(0, 300));
}
