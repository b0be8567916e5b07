import type { Layout } from '../input/layout.ts';
import type { OptionTexts } from '../base/options.ts';
import type { InputOverrides } from '../input/reading.ts';
import type { UserVariable } from '../protocol/user-variables.ts';
import type { Budget } from '../script/budget.ts';
import type { StoredFile } from '../storage/storage.ts';
import type { Circumstances } from './circumstances.ts';
import type { Job, JobStep } from './job.ts';

export interface InputFile extends StoredFile {
  /** The job's name for the input that it belongs to. */
  dataset: string;
  /** Absent for plain lines, which are read as Hadoop reads them. */
  layout?: Layout;
}

/** A job with its inputs and options: all that is needed to run it on any engine. */
export interface Plan {
  job: Job;
  /** The folder that holds the job's built `mappers/` and `reducers/`. */
  scriptsFolder: string;
  /** The file that holds the packages and data files of its scripts, if they have any. Its name follows its content. */
  archive?: string;
  /** The job's own, with their defaults, and those of the input layer and the budget that were given. */
  options: OptionTexts;
  /** What `options` mean: the values of the job's own, the budget for rejects, and how to read the input. */
  values: Record<string, unknown>;
  budget: Budget;
  overrides: InputOverrides;
  /** What `--env` gives to every task. */
  variables?: UserVariable[];
  /** The variables that the job read in the launcher and that tasks do not get. The user has been told of them. */
  variablesWarnedOf?: string[];
  files: InputFile[];
  reducers: number;
  /** For the steps of a chain whose reducers do most of the work. */
  heavyReducers: number;
  planning: Pick<Circumstances, 'plan' | 'joinMemory' | 'keepsSteps'>;
  /** In bytes. Absent where the engine is to choose. */
  splitSize?: number;
}

/** The inputs, or else the earlier steps, that a step's mapper gets. */
export function readsOf(job: Job, step: JobStep): readonly string[] {
  const before = job.steps[job.steps.indexOf(step) - 1] as JobStep | undefined;
  return [step.reads ?? before?.name ?? Object.keys(job.inputs)[0]].flat();
}

export function scriptsOf({ steps }: Job): string[] {
  const named = steps.flatMap(({ mapper, combiner, reducer }) => [mapper, combiner, reducer]);
  return [...new Set(named.filter((name) => name !== undefined))];
}

export function sidesOf(step: JobStep): string[] {
  return [...new Set([...(step.side?.mapper ?? []), ...(step.side?.reducer ?? [])])];
}

/** Whether a file is only ever shipped whole to tasks, which read any format, and so needs no converting. */
export function isSideFile({ job }: Plan, file: InputFile): boolean {
  return !(job.stillToRead ?? job.steps.flatMap((step) => readsOf(job, step))).includes(file.dataset);
}
