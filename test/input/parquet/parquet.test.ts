import fc from 'fast-check';
import { decompress } from 'fzstd';
import { parquetReadObjects } from 'hyparquet';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { ByteWriter } from 'hyparquet-writer';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { dataset, field } from '../../../lib/input/dataset.ts';
import { unpackHybrid } from '../../../lib/input/parquet/hybrid.ts';
import { Failure } from '../../../lib/base/errors.ts';
import { Random } from '../../../lib/analyses/generate/random.ts';
import { mrpipe } from '../../support/run.ts';
import { parquetBytes, readConverted, readDirectly, stored } from './support.ts';

const fields = {
  when: field.dateTime(),
  amount: field.number({ min: 0 }),
  count: field.integer({ allowEmpty: true }),
  label: field.text({ allowEmpty: true }),
};
const selection = dataset({ name: 'sales', fields }).select(Object.keys(fields), { period: 'when' });

// Node 20 cannot compress zstd, so this frames the bytes as one raw block.
function zstdFrame(bytes) {
  const head = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0xa0, 0, 0, 0, 0, 0, 0, 0]);
  head.writeUInt32LE(bytes.length, 5);
  head.writeUIntLE(bytes.length * 8 + 1, 9, 3);
  return Buffer.concat([head, bytes]);
}
const compressors = {
  GZIP: gzipSync,
  BROTLI: brotliCompressSync,
  ZSTD: zstdFrame,
  LZO: (bytes) => bytes,
  LZ4_RAW: lz4Block,
  LZ4: lz4InHadoopBlock,
};

function salesBytes({ rows = 100, seed = 1, encodings = [], ...options } = {}) {
  const random = new Random(seed);
  const column = (nulls, make) => Array.from({ length: rows }, () => (random.chance(nulls) ? null : make()));
  const columns = [
    {
      name: 'When',
      type: 'INT64',
      converted_type: 'TIMESTAMP_MILLIS',
      data: column(0.02, () => BigInt(random.below(1e7))),
    },
    { name: 'Amount', type: 'DOUBLE', repetition_type: 'REQUIRED', data: column(0, () => (random.below(40) - 1) / 10) },
    { name: 'Count', type: 'INT32', data: column(random.pick([0, 0.3, 1]), () => random.below(5)) },
    {
      name: 'Label',
      type: 'BYTE_ARRAY',
      converted_type: 'UTF8',
      data: column(0.1, () => random.pick(['a', 'b,c', 'ü'])),
    },
    { name: 'Unused', type: 'BOOLEAN', data: column(0, () => true) },
  ];
  return parquetBytes(
    columns.map((each, c) => ({ ...each, encoding: encodings[c] })),
    { compressors, ...options },
  );
}

const anySales = fc.record({
  rows: fc.nat(150),
  seed: fc.nat(),
  codec: fc.constantFrom('UNCOMPRESSED', 'SNAPPY', 'GZIP', 'ZSTD'),
  rowGroupSize: fc.integer({ min: 20, max: 150 }),
  pageSize: fc.integer({ min: 40, max: 2000 }),
  encodings: fc.tuple(
    fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED'),
    fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'),
    fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED'),
    fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY'),
  ),
});

test('any encoding gives the rows that hyparquet reads, and the same account as its converted form', async () => {
  const period = { from: 1000, to: 9000 };
  await fc.assert(
    fc.asyncProperty(anySales, async (shape) => {
      const bytes = salesBytes(shape);
      const objects = await parquetReadObjects({
        file: new Uint8Array(bytes).buffer,
        compressors: { GZIP: (input) => gunzipSync(input), ZSTD: (input) => decompress(input) },
      });
      const expected = objects
        .map(({ When, Amount, Count, Label }) => ({
          when: Math.floor(When / 1000),
          amount: Amount,
          count: Count ?? NaN,
          label: Label ?? '',
        }))
        .filter(({ when, amount }) => when >= period.from && when <= period.to && amount >= 0);
      const file = stored(bytes);
      const direct = await readDirectly(file, selection, { period });
      expect(direct.rows).toEqual(expected);
      expect(direct.rows.length + direct.filtered + direct.rejects.length).toBe(shape.rows);
      expect(await readConverted(file, selection, { period })).toEqual(direct);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('runs are unpacked as hyparquet unpacks them', () => {
  const runs = fc.array(fc.tuple(fc.nat(2 ** 16 - 1), fc.constantFrom(1, 1, 1, 2, 9, 200)), {
    minLength: 1,
    maxLength: 30,
  });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 16 }), runs, (width, repeats) => {
      const values = repeats.flatMap(([value, times]) => Array(times).fill(value % 2 ** width));
      const writer = new ByteWriter();
      writeRleBitPackedHybrid(writer, values, width);
      const bytes = new Uint8Array(writer.getBuffer());
      const [ours, theirs] = [new Int32Array(values.length), new Int32Array(values.length)];
      unpackHybrid(bytes, width, ours);
      readRleBitPackedHybrid({ view: new DataView(bytes.buffer), offset: 0 }, width, theirs, bytes.length);
      expect(ours.join()).toBe(theirs.join());
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([17, 25, 31])('packed values of %i bits are unpacked', (width) => {
  const values = Array.from({ length: 8 }, (_, i) => 2 ** width - 1 - i * 999);
  const bits = values.reduceRight((packed, value) => (packed << BigInt(width)) | BigInt(value), 0n);
  const output = new Int32Array(8);
  unpackHybrid(
    Uint8Array.of(3, ...Buffer.from(bits.toString(16).padStart(2 * width, '0'), 'hex').reverse()),
    width,
    output,
  );
  expect([...output]).toEqual(values);
});

// Written by pyarrow: version 1 pages with checksums, zstd, INT96 times, 20-digit decimals and a column of lists.
describe('a file from another writer', () => {
  const bytes = readFileSync(join(import.meta.dirname, 'written-by-arrow.parquet'));

  test('is read', async () => {
    const { rows, rejects } = await readDirectly(stored(bytes), selection);
    const written = Array.from({ length: 60 }, (_, i) => ({
      when: Date.UTC(2022, 0, 31, 23, 59, i) / 1000,
      amount: i / 4,
      count: i % 3 === 0 ? NaN : i % 5,
      label: 'ab'[i % 2],
    }));
    expect(rows).toEqual(written.filter((_, i) => i % 20 !== 19));
    expect(rejects.map(([line, column]) => `${line} ${column}`)).toEqual(['20 when', '40 when', '60 when']);
  });

  test('fails its checksum when a bit changes', async () => {
    const spoilt = Buffer.from(bytes);
    spoilt[60] ^= 1;
    await expect(readDirectly(stored(spoilt), selection)).rejects.toThrow('a page fails its checksum');
  });

  test('gives its lists', async () => {
    const tags = dataset({ name: 'sales', fields: { tags: field.list(field.integer()) } }).select(['tags']);
    expect((await readDirectly(stored(bytes), tags)).rows).toEqual(
      Array.from({ length: 60 }, (_, i) => ({ tags: [i] })),
    );
  });
});

test('splits share out the row groups, each once', async () => {
  const file = stored(salesBytes({ rows: 200, rowGroupSize: 30 }));
  const whole = await readDirectly(file, selection);
  const pieces = [];
  for (let start = 0; start < file.size; start += 700)
    pieces.push(await readDirectly({ ...file, start, length: 700 }, selection));
  expect(pieces.filter(({ lines }) => lines > 0).length).toBeGreaterThan(2);
  expect(pieces.flatMap(({ rows }) => rows)).toEqual(whole.rows);
  expect(pieces.reduce((total, { lines }) => total + lines, 0)).toBe(200);
});

test.each([
  ['a page longer than a batch', { rows: 5000, rowGroupSize: 5000 }],
  ...['BROTLI', 'LZ4_RAW', 'LZ4'].map((codec) => [codec, { rows: 50, codec }]),
])('%s is read', async (_, shape) => {
  const inSmallGroups = stored(salesBytes({ rows: shape.rows, rowGroupSize: 1000 }));
  expect(await readDirectly(stored(salesBytes(shape)), selection)).toEqual(
    await readDirectly(inSmallGroups, selection),
  );
});

test.each([
  [
    'cut short',
    (bytes) => bytes.subarray(0, -20),
    /^table.parquet is a cut or corrupt Parquet file \(its footer is missing/,
  ],
  [
    'missing its middle',
    (bytes) => Buffer.concat([bytes.subarray(0, 50), bytes.subarray(600)]),
    /^table.parquet is a cut or corrupt/,
  ],
  ['with a zeroed page', (bytes) => bytes.fill(0, 4, 60), /^table.parquet is a cut or corrupt/],
  ['in LZO', () => salesBytes({ codec: 'LZO' }), /^table.parquet is compressed with LZO.*snappy, gzip or zstd/],
  [
    'of other columns',
    () => parquetBytes([{ name: 'when', type: 'INT32', data: [1] }]),
    /lacks .*amount, count, label.* when/,
  ],
])('a file %s is refused', async (_, spoil, message) => {
  await expect(readDirectly(stored(spoil(salesBytes())), selection)).rejects.toThrow(message);
});

test('a spoilt byte never crashes the reader, nor changes the number of rows', async () => {
  const bytes = salesBytes({
    rows: 40,
    codec: 'UNCOMPRESSED',
    encodings: ['PLAIN', 'RLE_DICTIONARY', 'RLE_DICTIONARY'],
  });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 4, max: bytes.length - 1 }), fc.nat(255), async (place, byte) => {
      const outcome = await readDirectly(stored(Buffer.from(bytes).fill(byte, place, place + 1)), selection).catch(
        (error) => error,
      );
      if (outcome instanceof Failure) expect(outcome.message).toContain('table.parquet');
      else expect(outcome).toMatchObject({ lines: 40 });
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ['--split-size', '200'],
  ['--engine', 'pipe'],
])('a run with %s %s names the row of a reject', (...flags) => {
  const scores = Array.from({ length: 60 }, (_, row) => (row === 44 ? 7 : 4));
  const columns = [
    { name: 'ProductId', type: 'BYTE_ARRAY', converted_type: 'UTF8', data: scores.map(() => 'P') },
    { name: 'Score', type: 'INT32', data: scores },
    { name: 'Time', type: 'INT32', data: scores.map((_, row) => row) },
  ];
  const { path } = stored(parquetBytes(columns, { rowGroupSize: 20 }));
  const { stdout, stderr } = mrpipe(['run', 'reviews/monthly-top', path, '--max-rejects', '1', ...flags]);
  expect(stdout).toBe('1970-01\t1\tP\t4.0000\t59\n');
  expect(stderr).toContain('line 45, column Score: above 5');
});

/** One literal, which is valid LZ4. */
function lz4Block(bytes) {
  const more = bytes.length - 15;
  const header = more < 0 ? [bytes.length << 4] : [0xf0, ...Array(Math.floor(more / 255)).fill(255), more % 255];
  return Buffer.concat([Buffer.from(header), bytes]);
}

function lz4InHadoopBlock(bytes) {
  const [sizes, block] = [Buffer.alloc(8), lz4Block(bytes)];
  sizes.writeUInt32BE(bytes.length);
  sizes.writeUInt32BE(block.length, 4);
  return Buffer.concat([sizes, block]);
}
