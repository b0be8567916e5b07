import type { Period } from '../base/calendar.ts';
import type { Findings } from '../protocol/notes.ts';
import type { Selection } from './dataset.ts';

/** What the user settled instead of leaving it to the sniffer. */
export interface InputOverrides {
  /** As `TextDecoder` calls it. */
  encoding?: string;
  /** A name in `DELIMITERS`, or else the characters themselves. */
  delimiter?: string;
  quoting?: 'double' | 'single' | 'backslash' | 'none';
  header?: 'present' | 'absent';
  dateOrder?: 'month-first' | 'day-first' | 'year-first';
  decimal?: 'point' | 'comma';
  /** What starts a line that is no row. */
  comment?: string;
  /** The path of the list that holds a JSON document's rows. */
  records?: string;
  /** Further words for an empty cell. */
  null?: readonly string[];
  /** By field, the name, path or position of its column. A job's keys may start with an input: see `overridesFor`. */
  column?: Readonly<Record<string, string>>;
  /** By field, its text in every row. */
  set?: Readonly<Record<string, string>>;
  /** What goes before a field in those two flags: `companies.` for any input but the first. */
  prefix?: string;
}

/** Which rows to read, and where to account for the others. */
export interface Reading<Row = unknown> {
  selection: Selection<Row>;
  period: Period;
  overrides: InputOverrides;
  tally: Tally;
}

/** Kept up to date by whatever reads one split of one file. */
export interface Tally {
  /** Lines passed, blank ones and headers too, so that the next split's line numbers follow on. */
  lines: number;
  /** Every row, whether it was then delivered, filtered or rejected. */
  rows: number;
  filtered: number;
  /** Each reader of the split adds its own, and keeps them up to date. An archive has a reader a member. */
  findings?: Findings[];
  /** `line` counts from 1 at the start of the split. It throws where one reject is too many. */
  reject(line: number | null, column: string | null, reason: string, text: string): void;
  /** A line of the split ends inside quotes, so the file cannot be cut. The reader delivers nothing more, but drains a stream. */
  unsplittable(line: number): void;
}

/** Good rows. The batch is valid until the next is asked for, and one row object is reused: copy what you keep. */
export interface RowBatch<Row> {
  forEach(visit: (row: Row) => void): void;
  /** The line of the row that is being visited, from 1 at the start of the split. */
  readonly line: number;
}
