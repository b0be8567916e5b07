import { join } from 'node:path';
import type { Progress, Run } from '../../engines/engine.ts';
import { withRun } from '../../engines/scratch.ts';
import { Failure } from '../../base/errors.ts';
import { firstMismatch, type Mismatch, sortParts } from './sorted-result.ts';
import type { Subject, Way } from './subject.ts';

/** The relative difference up to which two numbers are taken to differ by rounding. */
const ROUNDING = 1e-9;

/** How one run ended: with a sorted result, or with a failure. */
export type Trial = { way: Way; endedAt: number } & ({ file: string } | { failure: Failure });

/** Two runs that should have given the same. Where there is no mismatch, one of them failed. */
export interface Difference {
  trials: [Trial, Trial];
  mismatch?: Mismatch;
  /** Only the last digits of some numbers differ. */
  isRounding?: boolean;
}

/** Runs a subject, and compares what it gives. */
export class Trials {
  /** What the progress bar shows. */
  onProgress: (fraction: number) => void = () => {};
  private readonly subject: Subject;
  private readonly run: Run;
  private readonly tolerance: number;
  private readonly done = new Map<string, Trial>();
  private readonly warnings = new Set<string>();
  private count = 0;

  constructor(subject: Subject, run: Run, tolerance: number = 0) {
    this.tolerance = tolerance;
    this.subject = subject;
    this.run = run;
  }

  /** Runs the job in this way, unless it has been run so already. */
  async of(way: Way): Promise<Trial> {
    const name = JSON.stringify(way);
    const trial = this.done.get(name) ?? (await this.fresh(way));
    this.done.set(name, trial);
    return trial;
  }

  async fresh(way: Way): Promise<Trial> {
    const { signal, scratch } = this.run;
    const file = join(scratch, `result-${++this.count}`);
    return withRun({ signal, progress: this.progressOf(this.count === 1) }, async (run) => {
      const folder = join(run.scratch, 'result');
      try {
        await this.subject.run(way, run, folder);
      } catch (error) {
        // A full disk says nothing about the job, so it is not reported as a difference.
        if (signal.aborted || !(error instanceof Failure) || /ENOSPC|No space left/.test(error.message)) throw error;
        return { way, endedAt: Date.now(), failure: error };
      }
      await sortParts(folder, file, signal);
      return { way, endedAt: Date.now(), file };
    });
  }

  async compare(a: Trial, b: Trial): Promise<Difference | undefined> {
    if ('failure' in a || 'failure' in b) return 'failure' in a && 'failure' in b ? undefined : { trials: [a, b] };
    const beyond = (tolerance: number): Promise<Mismatch | undefined> =>
      firstMismatch([a.file, b.file], (line) => this.subject.keyOf(line), tolerance);
    const mismatch = await beyond(this.tolerance);
    if (!mismatch) return undefined;
    const real = this.tolerance < ROUNDING ? await beyond(ROUNDING) : mismatch;
    return { trials: [a, b], mismatch: real ?? mismatch, isRounding: !real };
  }

  // What scripts log is shown for the first run only, and each kind of warning once.
  private progressOf(isFirst: boolean): Progress {
    return {
      update: (_, fraction) => this.onProgress(fraction),
      say: (message) => {
        const kind = /^mrpipe: warning: \D{0,25}/.exec(message)?.[0];
        if (kind ? !this.warnings.has(kind) : isFirst) this.run.progress.say(message);
        if (kind) this.warnings.add(kind);
      },
    };
  }
}
