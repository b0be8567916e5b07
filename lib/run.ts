import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { findJob } from './analyses/catalog.ts';
import { describeError, Failure, UsageError } from './base/errors.ts';
import { checkPlatform } from './base/platform.ts';
import type { Progress } from './engines/engine.ts';
import type { EngineName } from './engines/engines.ts';
import { keepScratch, withRun } from './engines/scratch.ts';
import type { TaskFailure } from './engines/task-failure.ts';
import { launch } from './launch/launch.ts';
import { requestOf } from './launch/request.ts';
import { checkRunSettings, patternsOf, textsOfSettings, wordsOf } from './launch/run-settings.ts';
import type { StepStats } from './launch/stats.ts';
import { typedValuesIn } from './launch/variables.ts';
import { openResult } from './results/folder.ts';
import type { Manifest } from './results/manifest.ts';
import { readValues } from './results/rows.ts';
import { isRemote } from './storage/storage.ts';

type Setting = string | number | boolean | null | undefined;
type Source = string | Pick<RunResult, 'folder'>;

/** What `mrpipe run` takes. Any other flag of the command is here too, in camelCase. Null is as if not given. */
export interface RunSettings {
  /** For each of the job's inputs: a path, a glob or a URI, an earlier result, or a list of those. Or one folder for all. */
  inputs: string | Readonly<Record<string, Source | readonly Source[]>>;
  /** The job's own options. */
  options?: Readonly<Record<string, Setting>>;
  engine?: EngineName;
  /** Without it, the result lasts until `dispose()` or the end of the process. */
  output?: string | null;
  overwrite?: boolean;
  reducers?: number;
  splitSize?: number | string;
  maxRejects?: number | string;
  strict?: boolean;
  plan?: 'auto' | 'plain';
  /** A folder that keeps each finished step, so that the same call can go on from there. */
  checkpoint?: string | null;
  /** With `checkpoint`: the job's edit concerns only this step and those after it. A failed run's `step` names one. */
  redo?: string | null;
  /** Variables for the job's code, as `--env` gives them. A job with an option of this name has that instead. */
  env?: Readonly<Record<string, Setting>>;
  /** Hadoop's job properties, as `-D` gives them. */
  properties?: Readonly<Record<string, Setting>>;
  signal?: AbortSignal;
  /** Told of each move of the progress bar, and of each `message` that the command would print. If it fails, so does the run. */
  onProgress?: (progress: { label: string; fraction: number; message?: string }) => unknown;
  [flag: string]: unknown;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a job that is named by its path has no types here
type AnyRow = Record<string, any>;

export interface RunResult<Row = AnyRow> {
  folder: string;
  counters: Manifest['counters'];
  /** What each step read, shuffled and wrote, as `--stats` shows it. */
  stats: StepStats[];
  /** The rows in order, each an object by column. It may be called again. */
  rows(): AsyncIterable<Row>;
  /** Removes a result that has no `output`. */
  dispose(): Promise<void>;
}

/** Its message is the command's. If a task failed, it also has what is known of that. */
export interface RunError extends Error, Partial<Omit<TaskFailure, 'cause' | 'exitCode'>> {
  scriptExitCode?: number;
}

/** Runs a job, named by its path or as a built-in one. It prints nothing. */
export async function run<Row = AnyRow>(job: string, given: RunSettings): Promise<RunResult<Row>> {
  if (typeof job !== 'string')
    throw new UsageError("run() takes a job's path, such as './words.ts', or a built-in job's name.");
  checkRunSettings(given);
  checkPlatform();
  const settings: Partial<RunSettings> = given ?? {};
  const { progress, signal, heard } = listenerOf(settings);
  signal.throwIfAborted();
  const scratch = (settings.output ?? undefined) === undefined ? keepScratch() : undefined;
  try {
    const typed = typedValuesIn(wordsOf('env', settings.env));
    const loaded = await findJob(job, (message) => progress.say(message), { typed });
    const request = await requestOf(
      loaded,
      patternsOf(loaded.job, settings.inputs),
      textsOfSettings(settings, loaded.job),
      (message) => progress.say(`mrpipe: warning: ${message}`),
    );
    const output = request.output ?? join(scratch?.folder ?? '', 'result');
    const { manifest, stats } = await withRun({ signal, progress }, (lent) =>
      launch({ ...request, output, beforePublishing: heard }, lent),
    );
    const folder = isRemote(output) || output.startsWith('file:') ? output : resolve(output);
    return {
      folder,
      counters: manifest.counters,
      stats,
      async *rows() {
        for await (const rows of readValues(await openResult(folder))) yield* rows as Row[];
      },
      dispose: async () => scratch?.remove(),
    };
  } catch (error) {
    await scratch?.remove();
    signal.throwIfAborted();
    if (error instanceof Failure || !(error as NodeJS.ErrnoException | null)?.syscall) throw error;
    throw Object.assign(new Failure(describeError(error)), { cause: error });
  }
}

/**
 * `onProgress` is called from timers and streams, where a throw would end the caller's process. So its failure aborts
 * the run, as the caller's own signal does. `heard` waits for the promises that it has returned.
 */
function listenerOf({ onProgress, signal: given }: Partial<RunSettings>): {
  progress: Progress;
  signal: AbortSignal;
  heard: () => Promise<void>;
} {
  const failure = new AbortController();
  const signal = given ? AbortSignal.any([given, failure.signal]) : failure.signal;
  const pending = new Set<Promise<unknown>>();
  const tell: NonNullable<RunSettings['onProgress']> = (event) => {
    if (!onProgress || failure.signal.aborted) return;
    try {
      const told: Promise<unknown> = Promise.resolve(onProgress(event))
        .catch((error: unknown) => failure.abort(error))
        .then(() => pending.delete(told));
      pending.add(told);
    } catch (error) {
      failure.abort(error);
    }
  };
  let latest = { label: 'starting', fraction: 0 };
  return {
    progress: {
      update: (label, fraction) => void tell((latest = { label, fraction })),
      say: (message) => void tell({ ...latest, message }),
    },
    signal,
    async heard() {
      if (pending.size > 0 && !signal.aborted) await Promise.race([Promise.all(pending), once(signal, 'abort')]);
      signal.throwIfAborted();
    },
  };
}
