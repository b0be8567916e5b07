import { join, resolve } from 'node:path';
import { findJob } from './analyses/catalog.ts';
import { describeError, Failure, UsageError } from './base/errors.ts';
import { nearest } from './base/nearest.ts';
import { joinRepeats, type Options, type OptionTexts } from './base/options.ts';
import { checkPlatform } from './base/platform.ts';
import type { Progress } from './engines/engine.ts';
import type { EngineName } from './engines/engines.ts';
import { keepScratch, withRun } from './engines/scratch.ts';
import type { TaskFailure } from './engines/task-failure.ts';
import type { InputPattern } from './job/input-files.ts';
import type { JobHeader } from './job/job.ts';
import { launch } from './launch/launch.ts';
import { COMMON_OPTIONS, requestOf } from './launch/request.ts';
import type { StepStats } from './launch/stats.ts';
import { openResult } from './results/folder.ts';
import type { Manifest } from './results/manifest.ts';
import { readValues } from './results/rows.ts';
import { isRemote } from './storage/storage.ts';

type Setting = string | number | boolean | undefined;
type Source = string | Pick<RunResult, 'folder'>;

/** What `mrpipe run` takes. Any other flag of the command is here too, in camelCase. */
export interface RunSettings {
  /** For each of the job's inputs: a path, a glob or a URI, an earlier result, or a list of those. */
  inputs: Readonly<Record<string, Source | readonly Source[]>>;
  /** The job's own options. */
  options?: Readonly<Record<string, Setting>>;
  engine?: EngineName;
  /** Without it, the result lasts until `dispose()` or the end of the process. */
  output?: string;
  overwrite?: boolean;
  reducers?: number;
  splitSize?: number | string;
  maxRejects?: number | string;
  strict?: boolean;
  plan?: 'auto' | 'plain';
  /** Hadoop's job properties, as `-D` gives them. */
  properties?: Readonly<Record<string, Setting>>;
  signal?: AbortSignal;
  /** Told of each move of the progress bar, and of each `message` that the command would print. */
  onProgress?: (progress: { label: string; fraction: number; message?: string }) => void;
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

const ONLY_FOR_TERMINALS = ['format', 'listOmitted'];

/** Runs a job, named by its path or as a built-in one. It prints nothing. */
export async function run<Row = AnyRow>(job: string, settings: RunSettings): Promise<RunResult<Row>> {
  const {
    inputs = {},
    options = {},
    properties,
    signal = new AbortController().signal,
    onProgress,
    ...flags
  } = settings ?? {};
  if (typeof job !== 'string')
    throw new UsageError("run() takes a job's path, such as './words.ts', or a built-in job's name.");
  checkPlatform();
  signal.throwIfAborted();
  const progress = progressFor(onProgress);
  const scratch = flags.output === undefined ? keepScratch() : undefined;
  try {
    const loaded = await findJob(job, (message) => progress.say(message));
    const common = Object.entries(COMMON_OPTIONS).filter(
      ([name]) => !ONLY_FOR_TERMINALS.includes(name) && !(name in loaded.job.options),
    );
    const given = {
      ...textsOf({ ...flags, D: properties ?? flags.D }, Object.fromEntries(common), 'run() has no setting'),
      ...textsOf(options, loaded.job.options, `${loaded.job.name} has no option`),
    };
    const request = await requestOf(loaded, patternsOf(loaded.job, inputs), given, (message) =>
      progress.say(`mrpipe: warning: ${message}`),
    );
    const output = request.output ?? join(scratch?.folder ?? '', 'result');
    const { manifest, stats } = await withRun({ signal, progress }, (lent) => launch({ ...request, output }, lent));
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

function progressFor(onProgress: RunSettings['onProgress']): Progress {
  let latest = { label: 'starting', fraction: 0 };
  return {
    update: (label, fraction) => onProgress?.((latest = { label, fraction })),
    say: (message) => onProgress?.({ ...latest, message }),
  };
}

/** Settings become the texts that the command line would give, so that both are checked by the same code. */
function textsOf(values: Readonly<Record<string, unknown>>, known: Options, refusal: string): OptionTexts {
  const textOf = (name: string, value: unknown): string => {
    if (typeof value !== 'object' || value === null) return String(value);
    if (!known[name].repeats) throw new UsageError(`${name} takes ${known[name].expects}, not an object.`);
    return joinRepeats(Array.isArray(value) ? value.map(String) : Object.entries(value).map((pair) => pair.join('=')));
  };
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  for (const [name] of given) {
    if (!Object.hasOwn(known, name)) throw new UsageError(`${refusal} "${name}".${nearest(name, Object.keys(known))}`);
  }
  return Object.fromEntries(given.map(([name, value]) => [name, textOf(name, value)]));
}

function patternsOf(job: JobHeader, inputs: RunSettings['inputs']): InputPattern[] {
  const names = Object.keys(job.inputs);
  return Object.entries(inputs).flatMap(([dataset, sources]) => {
    if (!names.includes(dataset)) {
      throw new UsageError(
        `${job.name} has no input "${dataset}".${nearest(dataset, names)} It reads ${names.join(' and ')}.`,
      );
    }
    return [sources ?? []].flat().map((source) => {
      const pattern = typeof source === 'string' ? source : source?.folder;
      if (typeof pattern === 'string' && pattern !== '') return { dataset, pattern };
      throw new UsageError(`the input ${dataset} must be a path, an earlier result, or a list of those.`);
    });
  });
}
