import type { CompressionCodec, DataPageHeader, DecodedArray, Encoding, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { crc32 } from 'node:zlib';
import { inflate } from '../../codecs/parquet.ts';
import type { Decoder } from './decoders.ts';
import { isRunOfOnes, unpackHybrid } from './hybrid.ts';
import { elementOf, type Leaf } from './schema.ts';
import { type ReusedBytes, Scratch } from './scratch.ts';
import { isIndexed, lookUp, type Values, type Vector } from './values.ts';

const LARGEST_PAGE = 2 ** 30;

/** One column of one row group. */
interface Chunk {
  leaf: Leaf;
  decoder: Decoder;
  codec: CompressionCodec;
  /** How many values it has, nulls included. Outside a list, that is one a row. */
  count: number;
}

interface DataPage {
  count: number;
  encoding: Encoding;
  /** For each value, the depth of the list that it continues. Undefined where the column lies in none. */
  repetitions: Uint8Array | undefined;
  /** For each value, how many of the optional nodes above it are there. Undefined where the column has none. */
  definitions: Uint8Array | undefined;
  body: Uint8Array;
  dictionary: Values;
}

/** A page of a column that may lie in lists. It has values only for the highest definition level. */
export interface LevelledPage {
  repetitions: Int32Array;
  definitions: Int32Array;
  values: Values;
}

/**
 * The values of each page in turn. Asking for more than there are is an error.
 *
 * hyparquet reads the headers and the stored values. Nulls and dictionaries are undone here, in typed arrays: on
 * the benchmark's Parquet file, hyparquet alone takes twice the CPU that a whole mapper takes this way.
 */
export function* pagesOf(bytes: Uint8Array, chunk: Chunk, scratch: Scratch): Generator<Vector, never> {
  for (const page of dataPagesOf(bytes, chunk, scratch)) yield valuesOf(page, chunk, scratch.sizedFor(page.count));
  throw new Error(`the column ${elementOf(chunk.leaf).name} has too few rows`);
}

export function* levelledPagesOf(bytes: Uint8Array, chunk: Chunk): Generator<LevelledPage> {
  const fullest = getMaxDefinitionLevel(chunk.leaf);
  const scratch = new Scratch();
  for (const page of dataPagesOf(bytes, chunk, scratch)) {
    const repetitions = unpackLevels(
      page.repetitions,
      getMaxRepetitionLevel(chunk.leaf.slice(1)),
      new Int32Array(page.count),
    );
    const definitions = unpackLevels(page.definitions, fullest, new Int32Array(page.count));
    const count = definitions.filter((level) => level === fullest).length;
    const values = lookedUp(presentValues(page, count, chunk, scratch.sizedFor(count)), scratch);
    yield { repetitions, definitions, values };
  }
}

function* dataPagesOf(bytes: Uint8Array, chunk: Chunk, scratch: Scratch): Generator<DataPage> {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let dictionary: Values = [];
  for (let left = chunk.count; reader.offset < bytes.length && left > 0;) {
    const header = parquetHeader(reader);
    const stored = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    check(header, stored);
    if (header.dictionary_page_header) {
      const body = inflate(stored, header.uncompressed_page_size, chunk.codec, scratch.dictionary);
      const count = header.dictionary_page_header.num_values;
      dictionary = chunk.decoder.decodePlain?.(body, count, true) ?? storedValues(body, count, 'PLAIN', chunk);
    } else if (header.type !== 'INDEX_PAGE') {
      const page = openPage(header, stored, chunk, scratch.page);
      if (!(page.count >= 0 && (left -= page.count) >= 0)) throw new Error('a page has more rows than its group');
      yield { ...page, dictionary };
    }
  }
}

function check(header: PageHeader, stored: Uint8Array): void {
  if (stored.length !== header.compressed_page_size || !(header.uncompressed_page_size <= LARGEST_PAGE)) {
    throw new Error('a page has an impossible size');
  }
  if (header.crc !== undefined && header.crc >>> 0 !== crc32(stored)) throw new Error('a page fails its checksum');
}

function openPage(
  header: PageHeader,
  stored: Uint8Array,
  { leaf, codec }: Chunk,
  room: ReusedBytes,
): Omit<DataPage, 'dictionary'> {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  // Some writers call the root repeated, which counts for nothing.
  const [isRepeated, isOptional] = [getMaxRepetitionLevel(leaf.slice(1)) > 0, getMaxDefinitionLevel(leaf) > 0];
  if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    return {
      count: second.num_values,
      encoding: second.encoding,
      repetitions: isRepeated ? stored.subarray(0, start) : undefined,
      definitions: isOptional ? stored.subarray(start, end) : undefined,
      body: inflate(stored.subarray(end), size - end, second.is_compressed ? codec : 'UNCOMPRESSED', room),
    };
  }
  if (!first) throw new Error('a page is of no known kind');
  let body = inflate(stored, size, codec, room);
  function takeLevels(encoding: Encoding): Uint8Array {
    if (encoding !== 'RLE') throw new Error('its nulls are in an obsolete encoding');
    const end = 4 + new DataView(body.buffer, body.byteOffset, body.length).getUint32(0, true);
    const levels = body.subarray(4, end);
    body = body.subarray(end);
    return levels;
  }
  const repetitions = isRepeated ? takeLevels(first.repetition_level_encoding) : undefined;
  const definitions = isOptional ? takeLevels(first.definition_level_encoding) : undefined;
  return { count: first.num_values, encoding: first.encoding, repetitions, definitions, body };
}

function unpackLevels(packed: Uint8Array | undefined, highest: number, levels: Int32Array): Int32Array {
  if (packed && unpackHybrid(packed, 32 - Math.clz32(highest), levels) > highest) {
    throw new Error('a value lies deeper than its column');
  }
  return levels;
}

function valuesOf(page: DataPage, chunk: Chunk, room: Scratch): Vector {
  const { count: rows, definitions } = page;
  const fullest = getMaxDefinitionLevel(chunk.leaf);
  const isPresent = room.levels.subarray(0, rows);
  const hasNulls = definitions !== undefined && (fullest > 1 || !isRunOfOnes(definitions, rows));
  if (hasNulls) unpackLevels(definitions, fullest, isPresent);
  // In a structure, a value is null too if anything above it is.
  if (fullest > 1) for (let row = 0; row < rows; row++) isPresent[row] = isPresent[row] === fullest ? 1 : 0;
  const count = hasNulls ? total(isPresent) : rows;
  const vector = presentValues(page, count, chunk, room);
  if (count === rows) return vector;
  const values = lookedUp(vector, room);
  if (!Array.isArray(values)) return withGaps(values, isPresent, room.numbers.subarray(0, rows));
  let next = 0;
  return Array.from(isPresent, (present) => (present ? values[next++] : ''));
}

function presentValues({ encoding, body, dictionary }: DataPage, count: number, chunk: Chunk, room: Scratch): Vector {
  if (count === 0 || !encoding.endsWith('_DICTIONARY')) return storedValues(body, count, encoding, chunk);
  const indexes = room.indexes.subarray(0, count);
  const highest = unpackHybrid(body.subarray(1), body[0], indexes);
  if (highest >= dictionary.length) throw new Error('a value is not in its dictionary');
  return Array.isArray(dictionary) ? Array.from(indexes, (index) => dictionary[index]) : { dictionary, indexes };
}

function lookedUp(vector: Vector, room: Scratch): Values {
  if (!isIndexed(vector)) return vector;
  return lookUp(vector.dictionary, vector.indexes, room.numbers.subarray(0, vector.indexes.length));
}

function storedValues(body: Uint8Array, count: number, encoding: Encoding, { leaf, decoder }: Chunk): Values {
  if (count === 0) return decoder.decode([]);
  if (encoding === 'PLAIN' && decoder.decodePlain) return decoder.decodePlain(body, count, false);
  const element = elementOf(leaf);
  // hyparquet reads up to the end of the buffer, which must then be the end of the page. A false length in any
  // encoding but the plain one can also send it backwards, to what an earlier page left there.
  const isSafe = encoding === 'PLAIN' && body.byteOffset + body.length === body.buffer.byteLength;
  const page = isSafe ? body : new Uint8Array(body);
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

/** Works backwards, so `values` may be the start of `output`. */
function withGaps(values: Float64Array, isPresent: Int32Array, output: Float64Array): Float64Array {
  for (let row = output.length - 1, next = values.length - 1; row >= 0; row--) {
    output[row] = isPresent[row] === 1 ? values[next--] : NaN;
  }
  return output;
}
