import type { FileRange } from '../hadoop/splits.ts';
import type { ShuffleOrders } from './shuffle.ts';
import { decodeSources, type Source } from './sources.ts';

/** The variables through which an engine talks to mrpipe's own scripts. */
export const TASK_VARIABLES = {
  /** Set by every engine but the pipe: input is sorted, and the task sees only a share of the rows. */
  engine: 'MRPIPE_TASK_ENGINE',
  /** The step's number, set when the launcher will collect notes. Without it, counts and rejects go to stderr. */
  notes: 'MRPIPE_TASK_NOTES',
  /** The step's `StepRules`. */
  step: 'MRPIPE_TASK_STEP',
  /** The encoded `Source`s. A list too long for a variable comes as `@` and the name of a file that holds it. */
  sources: 'MRPIPE_TASK_SOURCES',
  /** Names a JSON file of `FileRange`s, which the mapper reads instead of stdin. */
  ranges: 'MRPIPE_TASK_RANGES',
  /** Set when each input line starts with its file's path or URI and a tab, as on Spark and Hive. */
  taggedLines: 'MRPIPE_TASK_TAGGED_LINES',
  /** What to call stdin in messages. */
  inputName: 'MRPIPE_TASK_INPUT_NAME',
  /** The path of the file that stdin comes from. */
  inputPath: 'MRPIPE_TASK_INPUT_PATH',
  /** Set when stdin lists the files to read, however many: each one's path and then its name, all ended by NULs. */
  inputList: 'MRPIPE_TASK_INPUT_LIST',
  /** Names a JSON file of `ShuffleOrders`. */
  shuffle: 'MRPIPE_TASK_SHUFFLE',
  /** Names the file to which a script adds its `Receipt`, as a line of JSON. */
  receipts: 'MRPIPE_TASK_RECEIPTS',
  /** The names of a chain's columns, where an earlier run had to find them. */
  columns: 'MRPIPE_TASK_COLUMNS',
  /** The part of a chain's plan that each of the step's scripts is to run. A long one comes in a file, as `sources` does. */
  mapperShare: 'MRPIPE_TASK_MAPPER_SHARE',
  reducerShare: 'MRPIPE_TASK_REDUCER_SHARE',
} as const;

export const SHARE_VARIABLES = { mapper: TASK_VARIABLES.mapperShare, reducer: TASK_VARIABLES.reducerShare };

/** The text of a variable that may name a file in its place. */
export function longVariable(value: string | undefined, readFile: (path: string) => string): string | undefined {
  return value?.startsWith('@') ? readFile(value.slice(1)) : value;
}

/** What a step promises its scripts, so that one which assumes more fails on the laptop instead of on the cluster. */
export interface StepRules {
  /** How many leading fields the shuffle sorts by. */
  keyFields: number;
  /** Records that share this many fields reach one reducer. 0 where there is always a single reducer. */
  partitionFields: number;
  /** Which of its scripts writes the job's result. */
  writer: 'mapper' | 'reducer' | 'neither';
}

export function encodeStepRules({ keyFields, partitionFields, writer }: StepRules): string {
  return [keyFields, partitionFields, writer].join(':');
}

export function encodeColumns(names: readonly string[]): Record<string, string> {
  return { [TASK_VARIABLES.columns]: Buffer.from(JSON.stringify(names)).toString('base64url') };
}

/** What a task was told through `TASK_VARIABLES`. A script that a person started has none of it. */
export interface TaskEnvironment<Layout> {
  engine?: string;
  /** The step's number, if the launcher collects notes. */
  notesStep?: number;
  rules?: StepRules;
  /** These two are decoded on demand, as they can be long and most reducers need neither. */
  sources: () => Source<Layout>[] | undefined;
  ranges: () => FileRange[] | undefined;
  hasTaggedLines: boolean;
  inputName?: string;
  inputPath?: string;
  hasInputList: boolean;
  shuffle: () => ShuffleOrders | undefined;
  receipts?: string;
  columns?: string[];
}

export function readTaskEnvironment<Layout>(
  env: Readonly<Record<string, string | undefined>>,
  readFile: (path: string) => string,
): TaskEnvironment<Layout> {
  const given = (name: keyof typeof TASK_VARIABLES): string | undefined => env[TASK_VARIABLES[name]];
  const [notes, sources, ranges, columns] = [given('notes'), given('sources'), given('ranges'), given('columns')];
  const shuffle = given('shuffle');
  const [keyFields, partitionFields, writer] = given('step')?.split(':') ?? [];
  return {
    engine: given('engine'),
    notesStep: notes ? Number(notes) : undefined,
    rules: writer
      ? ({ keyFields: Number(keyFields), partitionFields: Number(partitionFields), writer } as StepRules)
      : undefined,
    sources: () => (sources ? decodeSources(longVariable(sources, readFile) ?? '') : undefined),
    ranges: () => (ranges ? (JSON.parse(readFile(ranges)) as FileRange[]) : undefined),
    hasTaggedLines: Boolean(given('taggedLines')),
    inputName: given('inputName'),
    inputPath: given('inputPath'),
    hasInputList: Boolean(given('inputList')),
    shuffle: () => (shuffle ? (JSON.parse(readFile(shuffle)) as ShuffleOrders) : undefined),
    receipts: given('receipts'),
    columns: columns ? (JSON.parse(Buffer.from(columns, 'base64url').toString()) as string[]) : undefined,
  };
}
