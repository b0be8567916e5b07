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
import { isTime } from '../cells/cell.ts';
import type { Field, Selection } from '../dataset.ts';
import { type Decoder, decoderOf, holdsTimes, type Values } from './decoders.ts';
import { pagesOf, Scratch } from './pages.ts';
import { recordedZones, wallClockOf } from './zones.ts';

export const BATCH_ROWS = 4096;
const MAGIC = 'PAR1';
const TRAILER_SIZE = 8;
const LARGEST_FOOTER = 64 * 2 ** 20;

export interface Place {
  path: string;
  name: string;
}

export interface NeededColumn {
  /** The field's name, which may not be the column's. */
  name: string;
  field: Field;
  element: SchemaElement;
  decoder: Decoder;
}

/** The needed columns of some rows. It is valid until the next is asked for. */
export interface Batch {
  count: number;
  values: Values[];
}

interface Group {
  rows: number;
  middle: number;
  chunks: ColumnMetaData[];
}

/** The needed columns of a local Parquet file. One that cannot be decoded, is a `Failure`. */
export class ParquetFile {
  readonly name: string;
  /** Those of the selection that the file stores, in its order. */
  readonly columns: NeededColumn[];
  private readonly path: string;
  private readonly groups: Group[];

  /** `names` has the Parquet column of each field that the file stores. */
  constructor({ path, name }: Place, selection: Selection, names: Record<string, string>) {
    this.path = path;
    this.name = name;
    const footer = readFooter(path, name);
    try {
      const elements = parquetSchema(footer).children.map(({ element }) => element);
      const stored = selection.columns.filter((column) => Object.hasOwn(names, column));
      const byName = new Map(elements.toReversed().map((element) => [element.name, element]));
      let zones: Map<string, string> | undefined;
      this.columns = stored.map((column) => {
        const [field, element] = [selection.dataset.fields[column], byName.get(names[column])];
        if (!element) throw new Failure(`${name} no longer has the column ${names[column]}. Run again.`);
        if (!isFlat(element)) throw nested(name, element);
        if (isTime(field) && (element.logical_type?.type === 'TIME' || element.converted_type?.startsWith('TIME_'))) {
          throw new Failure(
            `${name} has a time of day, with no date, in its column ${element.name}. Give ${column} a column of dates with --column.`,
          );
        }
        const zone = holdsTimes(element)
          ? (zones ??= recordedZones(footer.key_value_metadata)).get(element.name)
          : undefined;
        return {
          name: column,
          field,
          element,
          decoder: decoderOf(element, field, zone ? clockOf(zone, name) : undefined),
        };
      });
      const groups = footer.row_groups.filter((group) => group.num_rows > 0);
      if (groups.reduce((rows, group) => rows + group.num_rows, 0n) !== footer.num_rows) {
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
        const columns = chunks.map((chunk, c) => {
          const bytes = bytesAt(fd, startOf(chunk), Number(chunk.total_compressed_size));
          return pagesOf(bytes, { ...this.columns[c], codec: chunk.codec, rows }, scratch[c]);
        });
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
    const chunks = this.columns.map(({ element }) => {
      const chunk = all.find(({ path_in_schema }) => path_in_schema[0] === element.name);
      if (chunk?.type !== element.type || !chunk) throw new Error(`a row group lacks the column ${element.name}`);
      if (!(startOf(chunk) > 0 && endOf(chunk) > startOf(chunk) && endOf(chunk) <= fileSize)) {
        throw new Error(`the column ${element.name} lies outside the file`);
      }
      checkCodec(chunk.codec, this.name);
      return chunk;
    });
    const placed = chunks.length > 0 ? chunks : all;
    const middle = (Math.min(...placed.map(startOf)) + Math.max(...placed.map(endOf))) / 2;
    return { rows: Number(group.num_rows), middle, chunks };
  }
}

/** A file's columns. */
export function elementsOf({ path, name }: Place): SchemaElement[] {
  try {
    const elements = parquetSchema(readFooter(path, name)).children.map(({ element }) => element);
    if (elements.some((element) => typeof element.name !== 'string')) throw new Error('a column has no name');
    return elements;
  } catch (error) {
    throw damaged(name, error);
  }
}

/** Whether a column has one value a row. */
export function isFlat({ type, repetition_type }: SchemaElement): boolean {
  return type !== undefined && repetition_type !== 'REPEATED';
}

function clockOf(zone: string, file: string): (time: number) => number {
  try {
    return wallClockOf(zone);
  } catch {
    throw new Failure(`${file} has times in the zone ${zone}, which Node does not know. Write it again in another.`);
  }
}

/** Columns break their pages at different rows, so a batch ends wherever any page does. */
function* alignPages(columns: Iterator<Values, never>[], rows: number): Generator<Batch> {
  const cursors = columns.map((pages) => ({ pages, page: [] as Values, at: 0 }));
  for (let done = 0; done < rows;) {
    for (const cursor of cursors) {
      while (cursor.at === cursor.page.length) [cursor.page, cursor.at] = [cursor.pages.next().value, 0];
    }
    const count = Math.min(BATCH_ROWS, rows - done, ...cursors.map(({ page, at }) => page.length - at));
    const values = cursors.map(({ page, at }) =>
      Array.isArray(page) ? page.slice(at, at + count) : page.subarray(at, at + count),
    );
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

function nested(file: string, { name }: SchemaElement): Failure {
  return new Failure(`${file} has lists or structures in its column ${name}. Write it again with one value a row.`);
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
  const bytes = Buffer.allocUnsafeSlow(length);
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
