import type { Options, OptionValues } from '../base/options.ts';
import type { ResultShape } from '../protocol/columns.ts';
import type { Note } from '../protocol/notes.ts';
import type { Columns } from '../script/result-columns.ts';
import type { Inputs, ScriptJob } from '../script/task.ts';
import type { Circumstances } from './circumstances.ts';

/** One map, shuffle and reduce. Scripts are named by their path, with no extension: `mappers/stocks/ticker-summary`. */
export interface JobStep {
  name: string;
  /** One of the job's inputs, or one or more earlier steps. By default, the step before, or else the first input. */
  reads?: string | readonly string[];
  /** A step that reads an input needs one. The records of earlier steps go to the shuffle as they are. */
  mapper?: string;
  combiner?: string;
  /** Without one there is no shuffle. */
  reducer?: string;
  /** How many fields the emitted keys have. By default 1. */
  keyFields?: number;
  /** How many of them a reducer must see together. By default, all. */
  partitionFields?: number;
  /** Fixes the number of reducers, as a global total needs. */
  reducers?: number;
  /** For each script, the inputs and earlier steps that it loads whole. */
  side?: { mapper?: readonly string[]; reducer?: readonly string[] };
}

/** A step that the library made of a chain. */
export interface CompiledStep extends JobStep {
  /** Counts from 1, and no two steps of a run have the same. By default it is its place in the job. */
  number?: number;
  /** Variables for its scripts. */
  env?: Record<string, string>;
  /** Its mapper reads earlier steps, and can open their files itself. */
  readsRanges?: boolean;
  /** A later round may read its output again. */
  isKept?: boolean;
  /** It only maps, and its records are keyed for the shuffle of the step that reads it, whatever that step's mapper. */
  feedsShuffle?: boolean;
  /** What of later steps decides its records. If that changes, a checkpoint's copy of them is stale. */
  writtenFor?: string;
  /** For the run's statistics. */
  verbs?: string;
  joins?: readonly { id: number; call: string; how: string }[];
}

/** A last step, with one reducer, that sorts the rows of the step before it into the job's order. */
export interface Ranking<O extends Options> {
  /** The column that it numbers 1, 2, 3. */
  column?: string;
  /** How many rows it keeps. By default, all. */
  limit?(options: OptionValues<O>): number | undefined;
  /** Each reducer before it ranks its own rows, so it is needed only when there are several. */
  onlyToMerge?: boolean;
}

export interface Job<
  I extends Inputs = Inputs,
  O extends Options = Options,
  C extends Columns = Columns,
> extends ScriptJob {
  /** One line, for `mrpipe list` and reports. */
  summary: string;
  /** A file given with no `NAME=` belongs to the first. */
  inputs: I;
  options: O;
  columns: C;
  /** The columns that tell one row from another, if they are not those of `order`. */
  key?: readonly string[];
  steps: readonly JobStep[];
  ranking?: Ranking<O>;
  /** The reducers do most of the work, so even a small input gets several. */
  heavy?: boolean;
  /** Given the job's counters, says why the run must count as failed, if it must. */
  verify?(counters: Readonly<Record<string, number | undefined>>, options: OptionValues<O>): string | undefined;
  /** Of a chain, whose `steps` are only those that `mrpipe build` writes. A run gets its own from the planner. */
  startPlanning?(circumstances: Circumstances): Planner;
  /** Set while a chain's steps are not all planned, and so none writes the result: the inputs that mappers will read. */
  stillToRead?: readonly string[];
}

/** Gives a run its steps, a round at a time. */
export interface Planner {
  /** Call it again when the steps have run, and their notes have been observed. */
  next(): Round;
  observe(note: Note): void;
  /** Of the latest round, what its rules did and which choices wait for a size. */
  decisions(): readonly string[];
  waiting(): readonly string[];
}

/**
 * The job with all the steps so far, of which the new ones are to run. With a `reason`, those make the result again.
 * When none is left, the shape that the result has.
 */
export type Round = { job: Job; reason?: string } | { shape: ResultShape };

export type JobHeader = Pick<Job, 'name' | 'summary' | 'inputs' | 'optional' | 'options'>;

type ColumnName<C> = keyof C & string;

/** A job is data: its scripts import it for their types, and the launcher for its plan. */
export function defineJob<const I extends Inputs, const C extends Columns, O extends Options = Record<never, never>>(
  job: Omit<Job<I, O, C>, 'options' | 'order' | 'key' | 'startPlanning' | 'stillToRead'> & {
    options?: O;
    /** The columns that order the result. `-name` is descending. */
    order: readonly NoInfer<ColumnName<C> | `-${ColumnName<C>}`>[];
    key?: readonly NoInfer<ColumnName<C>>[];
  },
): Job<I, O, C> {
  return { ...job, options: job.options ?? ({} as O) };
}
