import type { CompressionCodec, DataPageHeader, DecodedArray, Encoding, PageHeader, SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { crc32 } from 'node:zlib';
import { inflate } from '../../codecs/parquet.ts';
import type { Decoder, Values } from './decoders.ts';
import { isRunOfOnes, unpackHybrid } from './hybrid.ts';

const LARGEST_PAGE = 2 ** 30;

/** One column of one row group. */
interface Chunk {
  element: SchemaElement;
  decoder: Decoder;
  codec: CompressionCodec;
  rows: number;
}

interface DataPage {
  rows: number;
  encoding: Encoding;
  /** A bit a row, clear for a null. Undefined where the column can have none. */
  levels: Uint8Array | undefined;
  body: Uint8Array;
}

/**
 * The values of each page in turn. Asking for more than there are is an error.
 *
 * hyparquet reads the headers and the stored values. Nulls and dictionaries are undone here, in typed arrays: on
 * the benchmark's Parquet file, hyparquet alone takes twice the CPU that a whole mapper takes this way.
 */
export function* pagesOf(bytes: Uint8Array, chunk: Chunk, scratch: Scratch): Generator<Values, never> {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let dictionary: Values = [];
  for (let rowsLeft = chunk.rows; reader.offset < bytes.length;) {
    const header = parquetHeader(reader);
    const stored = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    check(header, stored);
    if (header.dictionary_page_header) {
      const body = inflate(stored, header.uncompressed_page_size, chunk.codec);
      dictionary = storedValues(body, header.dictionary_page_header.num_values, 'PLAIN', chunk);
    } else if (header.type !== 'INDEX_PAGE') {
      const page = openPage(header, stored, chunk);
      if (!(page.rows >= 0 && (rowsLeft -= page.rows) >= 0)) throw new Error('a page has more rows than its group');
      yield valuesOf(page, dictionary, chunk, scratch.sizedFor(page.rows));
    }
  }
  throw new Error(`the column ${chunk.element.name} has too few rows`);
}

function check(header: PageHeader, stored: Uint8Array): void {
  if (stored.length !== header.compressed_page_size || !(header.uncompressed_page_size <= LARGEST_PAGE)) {
    throw new Error('a page has an impossible size');
  }
  if (header.crc !== undefined && header.crc >>> 0 !== crc32(stored)) throw new Error('a page fails its checksum');
}

function openPage(header: PageHeader, stored: Uint8Array, { element, codec }: Chunk): DataPage {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  const hasLevels = element.repetition_type !== 'REQUIRED';
  if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    const body = inflate(stored.subarray(end), size - end, second.is_compressed ? codec : 'UNCOMPRESSED');
    const levels = hasLevels ? stored.subarray(start, end) : undefined;
    return { rows: second.num_values, encoding: second.encoding, levels, body };
  }
  if (!first) throw new Error('a page is of no known kind');
  const body = inflate(stored, size, codec);
  const page = { rows: first.num_values, encoding: first.encoding, levels: undefined, body };
  if (!hasLevels) return page;
  if (first.definition_level_encoding !== 'RLE') throw new Error('its nulls are in an obsolete encoding');
  const end = 4 + new DataView(body.buffer, body.byteOffset, body.length).getUint32(0, true);
  return { ...page, levels: body.subarray(4, end), body: body.subarray(end) };
}

function valuesOf({ rows, encoding, levels, body }: DataPage, dictionary: Values, chunk: Chunk, room: Scratch): Values {
  const isPresent = room.levels.subarray(0, rows);
  const hasNulls = levels !== undefined && !isRunOfOnes(levels, rows);
  if (hasNulls) unpackHybrid(levels, 1, isPresent);
  const count = hasNulls ? total(isPresent) : rows;

  let values: Values;
  if (count > 0 && encoding.endsWith('_DICTIONARY')) {
    const indexes = room.indexes.subarray(0, count);
    unpackHybrid(body.subarray(1), body[0], indexes);
    values = Array.isArray(dictionary)
      ? Array.from(indexes, (index) => dictionary[index] ?? notInDictionary())
      : lookUp(dictionary, indexes, room.numbers.subarray(0, count));
  } else {
    values = storedValues(body, count, encoding, chunk);
  }

  if (count === rows) return values;
  if (!Array.isArray(values)) return withGaps(values, isPresent, room.numbers.subarray(0, rows));
  let next = 0;
  return Array.from(isPresent, (present) => (present ? values[next++] : ''));
}

function storedValues(body: Uint8Array, count: number, encoding: Encoding, { element, decoder }: Chunk): Values {
  if (count === 0) return decoder.decode([]);
  // hyparquet reads up to the end of the buffer, which must then be the end of the page.
  const page = body.byteOffset + body.length === body.buffer.byteLength ? body : new Uint8Array(body);
  // With no path in the schema, it expects no levels.
  const column = { type: element.type, element, schemaPath: [] } as unknown as Parameters<typeof readDataPage>[2];
  const header = { num_values: count, encoding } as DataPageHeader;
  const stored: DecodedArray = readDataPage(page, header, column).dataPage;
  return decoder.decode(stored);
}

function total(levels: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < levels.length; i++) sum += levels[i];
  return sum;
}

function lookUp(dictionary: Float64Array, indexes: Int32Array, output: Float64Array): Float64Array {
  for (let i = 0; i < indexes.length; i++) {
    if (indexes[i] >>> 0 >= dictionary.length) notInDictionary();
    output[i] = dictionary[indexes[i]];
  }
  return output;
}

/** Works backwards, so `values` may be the start of `output`. */
function withGaps(values: Float64Array, isPresent: Int32Array, output: Float64Array): Float64Array {
  for (let row = output.length - 1, next = values.length - 1; row >= 0; row--) {
    output[row] = isPresent[row] === 1 ? values[next--] : NaN;
  }
  return output;
}

function notInDictionary(): never {
  throw new Error('a value is not in its dictionary');
}

/** Buffers that the pages of a column reuse. */
export class Scratch {
  levels = new Int32Array();
  indexes = new Int32Array();
  numbers = new Float64Array();

  sizedFor(rows: number): this {
    if (rows <= this.numbers.length) return this;
    [this.levels, this.indexes, this.numbers] = [new Int32Array(rows), new Int32Array(rows), new Float64Array(rows)];
    return this;
  }
}
