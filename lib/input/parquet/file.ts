import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import {
  type ColumnMetaData,
  type FileMetaData,
  parquetMetadata,
  parquetSchema,
  type RowGroup,
  type SchemaElement,
} from 'hyparquet';
import { Failure, messageOf } from '../../base/errors.ts';
import { checkCodec } from '../../codecs/parquet.ts';
import { isUnreadText, type Selection } from '../dataset.ts';
import type { JsonPath } from '../json/path.ts';
import { ColumnPlanner, type NeededColumn } from './columns.ts';
import { nestedCells } from './nested.ts';
import { levelledPagesOf, pagesOf } from './pages.ts';
import { elementOf, type Nesting, rowNesting } from './schema.ts';
import { Scratch } from './scratch.ts';
import { lengthOf, sliceOf, type Vector } from './values.ts';

export const BATCH_ROWS = 4096;
const MAGIC = 'PAR1';
const TRAILER_SIZE = 8;
const LARGEST_FOOTER = 64 * 2 ** 20;

export interface Place {
  path: string;
  name: string;
}

/** The needed columns of some rows. It is valid until the next is asked for. */
export interface Batch {
  count: number;
  values: Vector[];
}

interface Group {
  rows: number;
  middle: number;
  /** For each needed column, those of its leaves. */
  chunks: ColumnMetaData[][];
}

/** The needed columns of a local Parquet file. One that cannot be decoded, is a `Failure`. */
export class ParquetFile {
  readonly name: string;
  /** Those of the selection that the file stores, in its order. */
  readonly columns: NeededColumn[];
  private readonly path: string;
  private readonly groups: Group[];

  /** `paths` has the place of each field that the file stores. */
  constructor({ path, name }: Place, selection: Selection, paths: Record<string, JsonPath>) {
    this.path = path;
    this.name = name;
    const footer = readFooter(path, name);
    try {
      const planner = new ColumnPlanner(name, footer, rowNesting(parquetSchema(footer)));
      this.columns = selection.columns
        .filter((column) => Object.hasOwn(paths, column))
        .map((column) =>
          planner.plan(column, selection.dataset.fields[column], paths[column], isUnreadText(selection, column)),
        );
      const groups = footer.row_groups.filter((group) => group.num_rows > 0);
      // Early versions of the Rust writer left the total at 0.
      if (![0n, groups.reduce((rows, group) => rows + group.num_rows, 0n)].includes(footer.num_rows)) {
        throw new Error('its row groups do not add up to its number of rows');
      }
      this.groups = groups.map((group) => this.locate(group, footer.size));
    } catch (error) {
      throw damaged(name, error);
    }
  }

  /** The rows of the groups whose middle lies in a range of bytes. Of each column, one page is decoded at a time. */
  *batches(start: number = 0, length: number = Infinity): Generator<Batch> {
    const scratch = this.columns.map(() => new Scratch());
    const fd = openSync(this.path, 'r');
    try {
      for (const { rows, middle, chunks } of this.groups) {
        if (middle < start || middle >= start + length) continue;
        const columns = this.columns.map((column, c) => columnPages(fd, column, chunks[c], rows, scratch[c]));
        yield* alignPages(columns, rows);
      }
    } catch (error) {
      throw damaged(this.name, error);
    } finally {
      closeSync(fd);
    }
  }

  private locate(group: RowGroup, fileSize: number): Group {
    const all = group.columns.flatMap(({ meta_data }) => meta_data ?? []);
    const chunks = this.columns.map(({ leaves }) =>
      leaves.map(({ leaf }) => {
        const [element, { path }] = [elementOf(leaf), leaf[leaf.length - 1]];
        const chunk = all.find(({ path_in_schema: steps }) => path.every((step, i) => step === steps[i]));
        if (chunk?.type !== element.type || !chunk) throw new Error(`a row group lacks the column ${path.join('.')}`);
        if (!(startOf(chunk) > 0 && endOf(chunk) > startOf(chunk) && endOf(chunk) <= fileSize)) {
          throw new Error(`the column ${path.join('.')} lies outside the file`);
        }
        checkCodec(chunk.codec, this.name);
        return chunk;
      }),
    );
    const placed = chunks.length > 0 ? chunks.flat() : all;
    const middle = (Math.min(...placed.map(startOf)) + Math.max(...placed.map(endOf))) / 2;
    return { rows: Number(group.num_rows), middle, chunks };
  }
}

/** A file's columns as it stores them, and its rows as JSON would have them. */
export function schemaOf({ path, name }: Place): { elements: SchemaElement[]; row: Nesting } {
  try {
    const footer = readFooter(path, name);
    if (footer.schema.slice(1).some((element) => typeof element.name !== 'string'))
      throw new Error('a column has no name');
    const root = parquetSchema(footer);
    return { elements: root.children.map(({ element }) => element), row: rowNesting(root) };
  } catch (error) {
    throw damaged(name, error);
  }
}

/** A needed column's values in one row group, a page at a time. */
function* columnPages(
  fd: number,
  { leaves, nested }: NeededColumn,
  chunks: ColumnMetaData[],
  rows: number,
  scratch: Scratch,
): Generator<Vector, never> {
  if (!nested) {
    const [chunk] = chunks;
    const bytes = readInto(scratch.chunk.take(Number(chunk.total_compressed_size)), fd, startOf(chunk));
    return yield* pagesOf(bytes, { ...leaves[0], codec: chunk.codec, count: rows }, scratch);
  }
  const bytes = chunks.map((chunk) => bytesAt(fd, startOf(chunk), Number(chunk.total_compressed_size)));
  const pages = chunks.map(({ codec, num_values }, i) =>
    levelledPagesOf(bytes[i], { ...leaves[i], codec, count: Number(num_values) }),
  );
  for (const next = nestedCells(nested.row, nested.path, pages, BATCH_ROWS); ;) {
    const cells = next.next().value;
    yield nested.givesNumbers ? Float64Array.from(cells, (cell) => (cell === '' ? NaN : Number(cell))) : cells;
  }
}

/** Columns break their pages at different rows, so a batch ends wherever any page does. */
function* alignPages(columns: Iterator<Vector, never>[], rows: number): Generator<Batch> {
  const cursors = columns.map((pages) => ({ pages, page: [] as Vector, at: 0 }));
  for (let done = 0; done < rows;) {
    for (const cursor of cursors) {
      while (cursor.at === lengthOf(cursor.page)) [cursor.page, cursor.at] = [cursor.pages.next().value, 0];
    }
    const count = Math.min(BATCH_ROWS, rows - done, ...cursors.map(({ page, at }) => lengthOf(page) - at));
    const values = cursors.map(({ page, at }) => sliceOf(page, at, at + count));
    for (const cursor of cursors) cursor.at += count;
    done += count;
    yield { count, values };
  }
}

// Some writers give 0 for a dictionary that is not there.
function startOf({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): number {
  return Number(dictionary && dictionary < data ? dictionary : data);
}

function endOf(chunk: ColumnMetaData): number {
  return startOf(chunk) + Number(chunk.total_compressed_size);
}

/** The schema and the row groups, which are listed at the end of a file, and the file's size. */
function readFooter(path: string, name: string): FileMetaData & { size: number } {
  const fd = openSync(path, 'r');
  try {
    const { size } = fstatSync(fd);
    const trailer = bytesAt(fd, Math.max(0, size - TRAILER_SIZE), Math.min(size, TRAILER_SIZE));
    if (trailer.toString('latin1', 4) !== MAGIC) throw new Error('its footer is missing');
    const length = trailer.readUInt32LE() + TRAILER_SIZE;
    if (length > size - MAGIC.length) throw new Error('its footer is longer than the file');
    if (length > LARGEST_FOOTER) {
      throw new Failure(`${name} has a footer past the limit of 64 MB. Write it again with larger row groups.`);
    }
    return { ...parquetMetadata(bytesAt(fd, size - length, length), { geoparquet: false }), size };
  } catch (error) {
    throw damaged(name, error);
  } finally {
    closeSync(fd);
  }
}

/** Reads bytes into a buffer of their own, so that no decoder can read past them. */
function bytesAt(fd: number, position: number, length: number): Buffer {
  return readInto(Buffer.allocUnsafeSlow(length), fd, position);
}

function readInto<Bytes extends Uint8Array>(bytes: Bytes, fd: number, position: number): Bytes {
  const { length } = bytes;
  for (let done = 0; done < length;) {
    const read = readSync(fd, bytes, done, length - done, position + done);
    if (read === 0) throw new Error('it ends early');
    done += read;
  }
  return bytes;
}

/** Words a decoder's error as damage to the file. A system error passes unchanged. */
function damaged(name: string, error: unknown): unknown {
  if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall !== undefined) return error;
  return new Failure(`${name} is a cut or corrupt Parquet file (${messageOf(error)}). Copy or download it again.`);
}
