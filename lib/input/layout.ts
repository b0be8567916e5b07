import type { Compression } from '../codecs/codecs.ts';
import type { InputOverrides } from './reading.ts';

/** All that a task needs to read any split of a file. It is plain JSON. */
export type Layout = TextLayout | ParquetLayout;
export type Encoding = NonNullable<InputOverrides['encoding']>;

export const DELIMITERS = { comma: ',', tab: '\t', semicolon: ';', bar: '|' } as const;

/** How a file's text is cut into cells. */
export interface Dialect {
  encoding: Encoding;
  delimiter: keyof typeof DELIMITERS;
  quoting: 'double' | 'none';
}

/** How a file writes dates and numbers. Where one is unknown, a cell that could be read both ways is rejected. */
export type Notation = Pick<InputOverrides, 'dateOrder' | 'decimal'>;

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
  /** Set for a grid: what its header lists. */
  across?: 'dates' | 'names';
}

/** What the layouts of all formats have. */
interface CommonLayout extends Notation {
  compression: Compression;
  /** A record spans lines, so the file cannot be cut at line ends. */
  whole?: boolean;
  /** The file was too large to fetch from a cluster for sniffing, so its columns are looked up when it is read. */
  unseen?: boolean;
}

export interface TextLayout extends CommonLayout, Dialect, Shape {
  format: 'text';
  /** Every record is known to be on one line, so a quote left open at a line's end is never closed. */
  converted?: boolean;
}

export interface ParquetLayout extends CommonLayout {
  format: 'parquet';
  compression: 'none';
  /** The name of the Parquet column of each field that the file has. */
  columns: Record<string, string>;
}

/** What holds of any text that `convert` has written. */
export const CONVERTED = {
  format: 'text',
  compression: 'none',
  encoding: 'utf-8',
  whole: false,
  converted: true,
} as const;
