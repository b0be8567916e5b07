/** Consecutive records, from `start` up to `end`, and perhaps the input's first record before them. */
export interface Window {
  start: number;
  end: number;
  withFirst: boolean;
}

/** An input on all of which a script fails, and on none of which it does not. */
export interface Haystack {
  count: number;
  fails(window: Window): Promise<boolean>;
  /** The best place to cut strictly between `low` and `high`, near `middle`. */
  cutNear?(middle: number, low: number, high: number): number;
  /** The first record is more likely to be needed than the one before the fault. */
  startsWithHeader?: boolean;
}

export interface Limits {
  runs: number;
  /** As `Date.now()` counts. */
  deadline: number;
}

/** Thrown by `fails` for a run that the deadline cut short. */
export class OutOfTime extends Error {}
class OutOfRuns extends Error {}

// Above this many records, an extra run that drops those which passed costs less than reading them in every later run.
const WORTH_DROPPING = 20_000;

export function sizeOf({ start, end, withFirst }: Window): number {
  return end - start + Number(withFirst);
}

/** Finds the fewest consecutive records that fail, by bisection: first where they end, and then where they start. */
export async function search(
  haystack: Haystack,
  limits: Limits,
): Promise<{ window: Window; stoppedBy?: keyof Limits }> {
  let best: Window = { start: 0, end: haystack.count, withFirst: false };
  const known = new Map([[JSON.stringify(best), true]]);
  const fails: Trial = async (start, end, withFirst) => {
    const window = withFirst && start <= 1 ? { start: 0, end, withFirst: false } : { start, end, withFirst };
    const name = JSON.stringify(window);
    if (!known.has(name)) {
      if (known.size > limits.runs) throw new OutOfRuns();
      if (Date.now() >= limits.deadline) throw new OutOfTime();
      known.set(name, await haystack.fails(window));
    }
    const hasFailed = known.get(name) === true;
    if (hasFailed && sizeOf(window) <= sizeOf(best)) best = window;
    return hasFailed;
  };
  try {
    const { start, end } = await findEnd(haystack, fails);
    await findStart(start, end, haystack, fails);
    return { window: best };
  } catch (error) {
    if (!(error instanceof OutOfRuns || error instanceof OutOfTime)) throw error;
    return { window: best, stoppedBy: error instanceof OutOfRuns ? 'runs' : 'deadline' };
  }
}

type Trial = (start: number, end: number, withFirst: boolean) => Promise<boolean>;

/** The earliest end that fails, so that of several bad records it is the one that the task met first. */
async function findEnd(haystack: Haystack, fails: Trial): Promise<{ start: number; end: number }> {
  let [start, passing, end] = [0, 0, haystack.count];
  while (end - passing > 1) {
    const middle = Math.floor((passing + end) / 2);
    const cut = haystack.cutNear?.(middle, passing, end) ?? middle;
    if (await fails(start, cut, true)) end = cut;
    else {
      passing = cut;
      if (end - cut > WORTH_DROPPING && (await fails(cut, end, true))) start = cut;
    }
  }
  return { start, end };
}

/** Most faults need few records, so the window doubles from one record before it is bisected. */
async function findStart(earliest: number, end: number, { startsWithHeader }: Haystack, fails: Trial): Promise<void> {
  if (await fails(end - 1, end, false)) return;
  let [start, passing] = [earliest, end];
  for (let size = 1; end - size > start; size *= 2) {
    if (await fails(end - size, end, true)) start = end - size;
    else passing = end - size;
  }
  while (passing - start > 1) {
    const middle = Math.floor((start + passing) / 2);
    if (await fails(middle, end, true)) start = middle;
    else passing = middle;
  }
  if (end === 1 || (await fails(Math.max(1, start), end, false))) return;
  // The first record may only have stood in for the one before the window, which explains more.
  if (start > 1 && !startsWithHeader) await fails(start - 1, end, false);
}
