import type { Doubt } from './doubts.ts';

// Notes are how tasks report to the launcher on every engine: tagged lines that travel with the data, and are taken
// out of each step's output. Counters would not do, as Spark drops them, nor stderr, which stays in a cluster's logs.

/** No record or result line starts like this, and it sorts ahead of every key. */
export const NOTE_PREFIX = '\x01\\!';

/** A row that could not be read. */
export interface Reject {
  dataset: string;
  file: string;
  /** Null where the engine does not tell a task its place in the file. In Parquet, the row's number. */
  line: number | null;
  /** Null where the whole row is at fault. */
  column: string | null;
  reason: string;
  text: string;
}

/** The part of one file that one task read. */
export interface InputSplit {
  dataset: string;
  file: string;
  /** Orders a file's splits, so that their line counts add up to line numbers. Null where it is not known. */
  start: number | null;
  /** Where a range ends. A file that is named twice may be cut at other places each time. */
  end?: number;
  /** A side input is read whole by every task, and counted once. */
  side?: boolean;
}

/** What reading some rows showed, that the user may need to be warned of. */
export interface Findings {
  /** For each field that no record had a value for, its path. */
  lacking: Record<string, string>;
  /** For each field whose times had offsets that were dropped, the least and the greatest, in seconds. */
  offsets: Record<string, [least: number, greatest: number]>;
  /** For each doubt about a file's layout, the first file that raised it. A doubt's words follow the file's name. */
  doubts: Record<string, string>;
}

/** What a reducer printed of a result whose columns follow its rows. */
export interface ColumnsSeen {
  /** The columns that it printed, and for each a bit for every kind of value in it. */
  names: string[];
  kinds: number[];
  /** The different lists of fields that its rows had. */
  fieldLists: string[][];
  /** This only gives the fields of the first rows of a `concat`, whose order the columns should take. */
  isFirstOfConcat?: boolean;
}

/** What tasks wrote into one of a chain's stores. */
export interface StoreSeen {
  store: string;
  rows: number;
  /** The memory that the rows would take in a join's table, without its index. */
  bytes: number;
  /** The fields that every row has, or null if they differ. */
  fields: readonly string[] | null;
}

/** What a task saw of one of a chain's joins. */
export interface JoinSeen {
  /** The number of its node. */
  join: number;
  /** For each side and each field of the key, a bit for every kind of value in it. */
  kinds: readonly [left: readonly number[], right: readonly number[]];
  /** The left rows that it saw, and how many had a match. */
  left: number;
  matched: number;
  /** In their place, if every task held the left side: its rows, and in base64 a bit for each that matched here. */
  held?: { rows: number; matched: string };
}

export type Note =
  | ({ kind: 'stored' } & StoreSeen)
  | ({ kind: 'join' } & JoinSeen)
  | ({ kind: 'doubt' } & Doubt)
  /** The rows or records that a task gave, and the bytes that a reducer read. */
  | { kind: 'task'; role: 'mapper' | 'reducer'; rows: number; bytesRead: number }
  | ({ kind: 'columns' } & ColumnsSeen)
  /** A task wrote nothing else. A reducer that gets no line at all has its output dropped, and this is a line. */
  | { kind: 'empty' }
  | ({
      kind: 'read';
      lines: number;
      rows: number;
      filtered: number;
      rejected: number;
      findings?: Findings;
    } & InputSplit)
  /** Its `line` counts from the start of the split. */
  | ({ kind: 'reject' } & Reject & InputSplit)
  /** The file cannot be read in splits as it is stored, so the run must start again with it whole or converted. */
  | { kind: 'unsplittable'; file: string }
  /** A counter is kept with the result. A measure depends on how the job ran, and is only shown. */
  | { kind: 'counter' | 'measure'; name: string; amount: number }
  /** What one task wrote of the job's result, without notes. */
  | { kind: 'result'; rows: number; bytes: number }
  /** Something that the job left out and that the user may want listed, such as a dropped series. */
  | { kind: 'omitted'; name: string; reason: string }
  /** A mapper in a pipe that a person typed failed midway, so what it wrote must not become a result. */
  | { kind: 'failed' };

export interface StepNote {
  step: number;
  note: Note;
}

/** `shard` spreads a flood of notes over the reducers. */
export function formatNote(note: Note, step: number, shard: number): string {
  return `${NOTE_PREFIX}${shard}\t${step}\t${JSON.stringify(note)}\n`;
}

/** A step reads the notes of the one before it too, so each says whose it is. */
export function parseNote(line: string): StepNote {
  const [, step, json] = line.split('\t');
  return { step: Number(step), note: JSON.parse(json) as Note };
}
