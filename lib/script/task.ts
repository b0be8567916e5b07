import type { Selection } from '../input/dataset.ts';
import type { Options, OptionValues } from '../base/options.ts';
import type { Key } from './values.ts';
import type { Columns, ResultRow } from './result-columns.ts';

/** An input that is plain text, read a line at a time as Hadoop frames it. */
export const lines = 'lines' as const;

export type Input = Selection | typeof lines;
export type Inputs = Readonly<Record<string, Input>>;
export type RowOfInput<I> = I extends Selection<infer Row> ? Row : string;

/** What a script needs to know of its job. */
export interface ScriptJob {
  name: string;
  inputs: Inputs;
  /** The inputs that a run may leave out. */
  optional?: readonly string[];
  options: Options;
  columns: Columns;
  order: readonly string[];
}

/**
 * For each side input, what to make of it before the first row or record. A dataset's loader gets its rows, and an
 * earlier step's gets the fields of each record that the step emitted, the value last. Neither is in any set order.
 */
export type SideLoaders = Readonly<Record<string, (rows: never) => unknown>>;

/** What mappers and reducers both declare. */
export interface ScriptSpec<J extends ScriptJob, Taken extends keyof J['options'], Side extends SideLoaders> {
  job: J;
  /** What it emits, for `--help`; or `'result'` if it writes the job's result. */
  writes: string;
  /** The job's options that it uses. It refuses the others, so that none is given in vain. */
  takes?: readonly Taken[];
  side?: Side;
}

export type AnySpec = ScriptSpec<ScriptJob, string, SideLoaders>;

/** A script's options, side inputs, output and counters. Its functions may be destructured. */
export interface Task<
  J extends ScriptJob = ScriptJob,
  Taken extends keyof J['options'] = string,
  Side extends SideLoaders = SideLoaders,
> {
  options: Pick<OptionValues<J['options']>, Taken>;
  side: { [Name in keyof Side]: ReturnType<Side[Name]> };
  /** Writes a record for the shuffle. Key fields sort as text. A value that is no text or number travels as JSON. */
  emit: (key: Key, value?: unknown) => void;
  /** Writes a row of the job's result. */
  result: (row: ResultRow<J['columns']>) => void;
  /** Whether the job's ranking step follows, so that result rows may come in any order and with any rank. */
  sortedLater: boolean;
  /** Adds to a counter that is kept with the result, so it must not depend on how the work was divided. */
  count: (name: string, amount?: number) => void;
  /** Adds to a figure about this run alone, which only the summary shows. */
  measure: (name: string, amount: number) => void;
  /** Records that something was left out of the result, and why. */
  omit: (name: string, reason: string) => void;
  /** Says how far the work has come. Call it as often as you like. */
  status: (text: string) => void;
}
