import type { ResultColumn } from '../protocol/columns.ts';
import type { Compression } from '../codecs/codecs.ts';
import type { Head, Opener } from './bytes/rereading.ts';
import type { Selection } from './dataset.ts';
import type { Constants, Layout, TextLayout } from './layout.ts';
import type { InputOverrides, Reading, RowBatch } from './reading.ts';

/** How much of a file's content `recognises` and `sniff` are given at once, where there is that much. */
export const HEAD_SIZE = 2 ** 16;

/**
 * A kind of input file. To add one, give it a folder, add its layout to `Layout`, and list it in formats.ts.
 * Every script loads that list, so a format imports its heavy parts only when it is asked to read.
 */
export interface Format<L extends Layout = Layout> {
  /** Goes by the content, never by the file's name. */
  recognises(content: Content, selection: Selection, overrides?: InputOverrides): boolean;
  /** Works out the layout, reading as little as will do. A file that cannot be read is a `Failure`. */
  sniff(content: Content, request: SniffRequest): Promise<L>;
  /** The layout in a few words, for `explain`. */
  describe(layout: L): string;
  /** For each field that the file has a column for, what the file calls that. */
  columnsOf(layout: L): Record<string, string>;
  /** Whether `readSplit` can read a byte range of the stored file. If not, one task reads all of it. */
  canCut(layout: L): boolean;
  /** Whether a cluster's line reader may deliver the file, in splits. If not, it is converted first. */
  isLineSafe(layout: L): boolean;
  readSplit<Row>(split: LocalSplit & Portion<L>, reading: Reading<Row>): AsyncIterable<RowBatch<Row>>;
  /** Reads decompressed content in order. A format that must seek has none, and a pipe is copied to a file for it. */
  readStream?<Row>(
    chunks: AsyncIterable<Buffer>,
    portion: Portion<L>,
    reading: Reading<Row>,
  ): AsyncIterable<RowBatch<Row>>;
  /** The file as UTF-8 with a record a line, in chunks of whole lines. */
  convert(file: Reopenable & { name: string; layout: L }, selection: Selection): AsyncIterable<Buffer>;
  /** The layout under which what `convert` makes gives the same rows, rejects and line numbers. */
  convertedLayout(layout: L): Layout;
}

interface Reopenable {
  /** Gives the decompressed content. */
  open: Opener;
  /** Undefined for a pipe, and for a file on a cluster. */
  localPath?: string;
}

/** A file whose format is still to be found. `head` is the start of its decompressed content. */
export interface Content extends Head, Reopenable {
  compression: Compression;
  /** As stored. Undefined for a pipe. */
  size?: number;
}

export interface SniffRequest {
  /** What messages call the file. */
  name: string;
  selection: Selection;
  overrides: InputOverrides;
  /** What the file's place says of it. */
  place?: Place;
  /** How far to read on for what the head leaves in doubt. A run reads to the end. */
  limits?: { lines: number; bytes: number };
}

/** Works out a file's layout. One that cannot be read is a `Failure`. */
export type Sniffer = (file: { path: string; name: string; size?: number }) => Promise<Layout>;

export interface Place {
  /** The file's path, from which `{file}` and `{folder}` come. Undefined for a pipe. */
  path?: string;
  /** By field, what the folders named `NAME=VALUE` give. */
  partitions: Constants;
  /** The file is in an archive. */
  isMember?: boolean;
  /** For a later part, the first part's layout, if that has a header. */
  firstPart?: TextLayout;
  /** For a part of one of mrpipe's results, its columns. */
  resultColumns?: ResultColumn[];
  /** Is told the header of a grid with names along its top, which must not clash with another file's. */
  noteGrid?(header: string[]): void;
}

/** A local file, or the split of it that `start` and `length` give. */
export interface LocalSplit {
  path: string;
  name: string;
  start?: number;
  length?: number;
}

/** Which file is being read, and how much of it. */
export interface Portion<L extends Layout = Layout> {
  name: string;
  layout: L;
  /** A `split` may lack the lines that end its last record. A cluster replaces invalid UTF-8 in a `decoded split`. */
  extent: 'whole' | 'split' | 'decoded split';
}
