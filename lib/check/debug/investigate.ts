import type { Run } from '../../engines/engine.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import type { Datasets } from './range-input.ts';
import { type Limits, OutOfTime, search, type Window } from './search.ts';
import { shuffledInput } from './shuffled-input.ts';
import { splitInput } from './split-input.ts';
import { isSameFailure, type Symptom } from './symptom.ts';
import type { TaskInput } from './task-input.ts';
import { type Changes, symptomOf, type Trials } from './trial.ts';

// Bisecting a billion records takes 30 runs, and a fault that spans them needs that three times over.
const MOST_RUNS = 120;
// The search may take this many times as long as the failed script did, within these bounds.
const TIME = { factor: 30, leastMs: 300_000, mostMs: 3_600_000 };
// A run that takes far longer than the failed one is stuck in some other way.
const ONE_RUN = { factor: 10, leastMs: 20_000 };

/** What the search found. */
export interface Finding {
  /** `unrepeated` is a script that did not fail again, and `unsteady` one that did only now and then. */
  verdict: 'records' | 'no input' | 'unrepeated' | 'unsteady';
  input: TaskInput;
  window: Window;
  /** How the script failed on the window, or at first if it did not again. */
  symptom: Symptom;
  stoppedBy?: keyof Limits;
}

export function limitsFor(failedAfterMs: number): Limits {
  const ms = Math.min(TIME.mostMs, Math.max(TIME.leastMs, TIME.factor * failedAfterMs));
  return { runs: MOST_RUNS, deadline: Date.now() + ms };
}

/** Runs a failed script on parts of its input, to find the fewest records that fail in the same way. */
export async function investigate(trials: Trials, datasets: Datasets, limits: Limits, run: Run): Promise<Finding> {
  const judge = new Judge(trials, limits);
  const input = await inputOf(judge, datasets, run);
  const { records, changes } = input;
  const symptoms = new Map<string, Symptom>();
  const fails = async (window: Window, mayDiffer?: boolean): Promise<boolean> => {
    const symptom = await judge.failure(changes, records.bytesOf(window), mayDiffer);
    if (symptom) symptoms.set(JSON.stringify(window), symptom);
    return symptom !== undefined;
  };
  const found = (verdict: Finding['verdict'], window: Window, stoppedBy?: keyof Limits): Finding => ({
    verdict,
    input,
    window,
    symptom: symptoms.get(JSON.stringify(window)) ?? judge.symptom,
    stoppedBy,
  });

  const none: Window = { start: 0, end: 0, withFirst: false };
  const all: Window = { ...none, end: records.count };
  try {
    if (await judge.failsWithNoInput(changes)) return found('no input', none);
    if (records.count === 0 || !(await fails(all, input.isConverted))) return found('unrepeated', all);
  } catch (error) {
    if (error instanceof OutOfTime) return found('records', all, 'deadline');
    throw error;
  }
  const startsWithHeader = trials.recording.script.role === 'mapper' && !/(?<!\w)\d/.test(records.at(0).toString());
  const haystack = { count: records.count, fails, cutNear: input.cutNear, startsWithHeader };
  const { window, stoppedBy } = await search(haystack, judge.limitsLeft());
  // A script that fails by chance leads the search to any record, so the answer is tried once more.
  const holds = stoppedBy ?? (await fails(window).catch(unlessOutOfTime));
  return found(holds ? 'records' : 'unsteady', window, stoppedBy);
}

function unlessOutOfTime(error: unknown): true {
  if (error instanceof OutOfTime) return true;
  throw error;
}

async function inputOf(judge: Judge, datasets: Datasets, run: Run): Promise<TaskInput> {
  const { trials } = judge;
  const { task, script } = trials.recording;
  if (script.role !== 'mapper') return shuffledInput(trials.recording, run);
  if (!task.run.step.readsRanges) return splitInput(trials, run);
  // The files are narrowed down first, so that only those at fault are copied.
  const ranges = task.run.maps[task.id.number];
  const rangesIn = ({ start, end, withFirst }: Window): FileRange[] => [
    ...(withFirst ? [ranges[0]] : []),
    ...ranges.slice(start, end),
  ];
  const fails = async (window: Window): Promise<boolean> =>
    (await judge.failure({ ranges: rangesIn(window) }, undefined)) !== undefined;
  const { window } = await search({ count: ranges.length, fails }, judge.limitsLeft());
  return (await import('./range-input.ts')).rangeInput(trials, rangesIn(window), datasets, run);
}

/** Tells whether a run failed as the task did. */
class Judge {
  readonly trials: Trials;
  symptom: Symptom;
  private readonly limits: Limits;
  private isEndingCommon = false;

  constructor(trials: Trials, limits: Limits) {
    this.trials = trials;
    this.limits = limits;
    this.symptom = symptomOf(trials.recording.task, trials.recording.log.text());
  }

  limitsLeft(): Limits {
    return { ...this.limits, runs: this.limits.runs - this.trials.runs };
  }

  async failsWithNoInput(changes: Changes): Promise<boolean> {
    const symptom = await this.run(changes, nothing());
    this.isEndingCommon = symptom?.ending === this.symptom.ending;
    if (!symptom || !isSameFailure(this.symptom, symptom, true)) return false;
    this.symptom = symptom;
    return true;
  }

  /** The failure, if it is the same. With `mayDiffer`, any other becomes the one to look for. */
  async failure(
    changes: Changes,
    input: AsyncIterable<Buffer> | undefined,
    mayDiffer: boolean = false,
  ): Promise<Symptom | undefined> {
    const symptom = await this.run(changes, input);
    if (symptom && mayDiffer) this.symptom = symptom;
    return symptom && isSameFailure(this.symptom, symptom, this.isEndingCommon) ? symptom : undefined;
  }

  private async run(changes: Changes, input: AsyncIterable<Buffer> | undefined): Promise<Symptom | undefined> {
    const { deadline } = this.limits;
    const patience = Math.max(ONE_RUN.leastMs, ONE_RUN.factor * this.trials.recording.durationMs);
    try {
      return await this.trials.run(changes, input, Math.min(deadline, Date.now() + patience));
    } catch (error) {
      if (error instanceof OutOfTime && Date.now() < deadline) return undefined;
      throw error;
    }
  }
}

async function* nothing(): AsyncIterable<Buffer> {}
