import type { Compression } from '../codecs/codecs.ts';
import type { JsonPath } from './json/path.ts';
import type { InputOverrides } from './reading.ts';

/** All that a task needs to read any split of a file. It is plain JSON. */
export type Layout = TextLayout | ParquetLayout | JsonLayout | LinesLayout | SequenceLayout | ZipLayout | MembersLayout;
/** As `TextDecoder` calls it. */
export type Encoding = string;

/** `space` stands for any run of blanks. */
export const DELIMITERS = { comma: ',', tab: '\t', semicolon: ';', bar: '|', 'ctrl-a': '\x01', space: ' ' } as const;

/** How a file's text is cut into cells. */
export interface Dialect {
  encoding: Encoding;
  /** A name in `DELIMITERS`, or else the characters themselves. */
  delimiter: string;
  /** `escapes` is `backslash` in a file that encloses no cell, so that a quote is text. */
  quoting: NonNullable<InputOverrides['quoting']> | 'escapes';
  /** What starts a line that is no row. */
  comment?: string;
}

export function markOf({ delimiter }: Pick<Dialect, 'delimiter'>): string {
  return DELIMITERS[delimiter as keyof typeof DELIMITERS] ?? delimiter;
}

/** How a file writes its values. Where one is unknown, a cell that could be read both ways is rejected. */
export interface Notation extends Pick<InputOverrides, 'dateOrder' | 'decimal' | 'null'> {
  /** A date may be a count since 1970. */
  countedDates?: boolean;
  /** How many of the file's counts make a second, if it is known to be more than one. */
  perSecond?: number;
  /** mrpipe wrote the file, so no text stands for anything else. */
  isResult?: boolean;
  /** In a result, the cells that its manifest marks as seconds since 1970. */
  timeCells?: number[];
}

/** By field, the text that it has in every row: from `--set`, or from a folder's name. */
export type Constants = Record<string, string>;

/** The cells of a row that make up one row of the dataset, and the cell that the header adds to them. */
export interface Stack {
  label: string;
  cells: number[];
}

/** Where a file keeps a dataset's columns. */
export interface Shape {
  /** The lines above the header. A task cannot know its place in the file, so it skips them by their text. */
  titles: string[];
  header: string[] | null;
  /** The cell, counted from 0, of each field that the file has. */
  columns: Record<string, number>;
  /** The fewest and the most cells that a row may have, spare separators aside. */
  minCells: number;
  maxCells: number;
  /** How many separators the file's rows have past their last cell, where that is its habit. */
  spareCells?: number;
  /** Which lines are no rows, besides titles. By default, blank ones and headers. */
  skips?: 'blanks' | 'nothing';
  /** What may have been taken wrongly, in words that follow the file's name. */
  doubts?: string[];
  /** Set for a grid: what its header lists. */
  across?: 'dates' | 'names';
  /** Set under a header of two levels. `header` and `columns` then describe the row that each of these makes. */
  stacks?: Stack[];
  constants?: Constants;
}

/** What the layouts of all formats have. */
interface CommonLayout extends Notation {
  compression: Compression;
  /** A record spans lines, so the file cannot be cut at line ends. */
  whole?: boolean;
  /** The file was too large to fetch from a cluster for sniffing, so its columns are looked up when it is read. */
  unseen?: boolean;
  /** It comes from the file's name or from the files beside it, and not from its bytes alone. */
  fromPlace?: boolean;
  constants?: Constants;
  /** By field, the path that sniffing met in no record. A reader watches whether any has a value there. */
  lacking?: Record<string, string>;
  doubts?: Shape['doubts'];
}

export interface TextLayout extends CommonLayout, Dialect, Shape {
  format: 'text';
  /** Every record is known to be on one line, so a quote left open at a line's end is never closed. */
  converted?: boolean;
}

export interface ParquetLayout extends CommonLayout {
  format: 'parquet';
  compression: 'none';
  /** Where each field is that the file has. A path of one step is a plain column. */
  columns: Record<string, JsonPath>;
  /** Set for a grid: the column that labels its rows, then the others. */
  grid?: Required<Pick<Shape, 'across'>> & { header: string[] };
  /** For a file that is `unseen`, what the user asked for. */
  asked?: InputOverrides;
}

export type { JsonPath };

export interface JsonLayout extends CommonLayout {
  format: 'json';
  encoding: Encoding;
  columns: Record<string, JsonPath>;
  /** The records are in an array, or take several lines each. A record's number then stands for its line. */
  isDocument?: boolean;
  /** Where a document has the list of its records, if it is not that list itself. */
  records?: JsonPath;
  comment?: string;
  converted?: boolean;
}

export interface LinesLayout extends CommonLayout {
  format: 'lines';
  encoding: Encoding;
  comment?: string;
}

export interface SequenceLayout extends CommonLayout {
  format: 'sequence';
}

/** The data files in an archive. Many share a layout, which is listed once. */
interface Members {
  layouts: Layout[];
  members: { name: string; layout: number; constants?: Constants }[];
}

export interface ZipLayout extends CommonLayout, Members {
  format: 'zip';
  /** The members that are no data, such as a README. */
  leftOut: string[];
}

/** An archive that was converted: each line starts with its member's number and its place there. */
export interface MembersLayout extends CommonLayout, Members {
  format: 'members';
}

/** What holds of any text that `convert` has written. */
export const CONVERTED = {
  format: 'text',
  compression: 'none',
  encoding: 'utf-8',
  whole: false,
  converted: true,
} as const;

/** The layout of CSV with no header and a cell for each of some fields, as which other formats' rows are judged. */
export function cellsLayout(fields: readonly string[], values: Partial<CommonLayout>): TextLayout {
  const { dateOrder, decimal = 'point', null: words, perSecond, constants, lacking, doubts } = values;
  // A line has one cell even if it stands for a row with none.
  const width = Math.max(1, fields.length);
  return {
    ...CONVERTED,
    delimiter: 'comma',
    quoting: 'double',
    titles: [],
    header: null,
    skips: 'nothing',
    columns: Object.fromEntries(fields.map((name, index) => [name, index])),
    minCells: width,
    maxCells: width,
    dateOrder,
    decimal,
    null: words,
    perSecond,
    countedDates: true,
    constants,
    lacking,
    doubts,
  };
}
