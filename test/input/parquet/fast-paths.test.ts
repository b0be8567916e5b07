import fc from 'fast-check';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { dataset, field } from '../../../lib/input/dataset.ts';
import { unpackHybrid, unpackRuns } from '../../../lib/input/parquet/hybrid.ts';
import { numbersOf } from '../../../lib/input/parquet/numbers.ts';
import { fuzzing } from '../../support/fuzz.ts';
import { cli, shell } from '../../support/run.ts';
import { parquetBytes, readConverted, readDirectly, stored } from './support.ts';

const run = fc.record({
  isPacked: fc.boolean(),
  times: fc.integer({ min: 1, max: 5 }),
  noise: fc.uint8Array({ minLength: 160, maxLength: 160 }),
});

function encoded(runs, width) {
  const bytes = runs.flatMap(({ isPacked, times, noise }) => {
    if (isPacked) return [2 * times + 1, ...noise.subarray(0, times * width)];
    const value = Buffer.alloc(4);
    value.writeUInt32LE(Buffer.from(noise).readUInt32LE() % 2 ** width);
    return [2 * times, ...value.subarray(0, Math.ceil(width / 8))];
  });
  const count = runs.reduce((sum, { isPacked, times }) => sum + (isPacked ? 8 * times : times), 0);
  return { bytes: Uint8Array.from(bytes), count };
}

test('runs of any width that the kernel takes are unpacked as hyparquet unpacks them', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 24 }), fc.array(run, { minLength: 1 }), (width, runs) => {
      const { bytes, count } = encoded(runs, width);
      const [ours, theirs] = [new Int32Array(count), new Int32Array(count)];
      readRleBitPackedHybrid({ view: new DataView(bytes.buffer), offset: 0 }, width, theirs, bytes.length);
      expect(unpackHybrid(bytes, width, ours)).toBe(Math.max(...theirs));
      expect(ours.join()).toBe(theirs.join());
    }),
    fuzzing(200),
  );
});

test('spoilt or cut runs have the same outcome with and without the kernel', () => {
  function outcomeOf(unpack, bytes, width, count) {
    const output = new Int32Array(count);
    try {
      const highest = unpack(bytes, width, output) ?? Math.max(0, ...new Uint32Array(output));
      return `${highest} of ${output.join()}`;
    } catch (error) {
      return error.message;
    }
  }
  const damage = fc.record({
    place: fc.oneof(fc.constant(0), fc.nat()),
    length: fc.nat(5),
    byte: fc.nat(255),
    cut: fc.nat(2),
    more: fc.integer({ min: -9, max: 1 }),
  });
  fc.assert(
    fc.property(fc.nat(32), fc.array(run, { minLength: 1 }), damage, (width, runs, spoiling) => {
      const { bytes, count } = encoded(runs, width);
      const place = spoiling.place % bytes.length;
      const spoilt = bytes.fill(spoiling.byte, place, place + spoiling.length).subarray(0, bytes.length - spoiling.cut);
      const wanted = Math.max(0, count + spoiling.more);
      expect(outcomeOf(unpackHybrid, spoilt, width, wanted)).toBe(outcomeOf(unpackRuns, spoilt, width, wanted));
    }),
    fuzzing(600),
  );
});

test('integers of 64 bits become the numbers that their digits parse as', () => {
  const integers = fc.array(fc.oneof(fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)));
  fc.assert(
    fc.property(integers, fc.nat(24), (values, scale) => {
      const decimals = numbersOf(BigInt64Array.from(values), { converted_type: 'DECIMAL', scale });
      expect([...decimals]).toEqual(values.map((value) => Number(`${value}e-${scale}`)));
      const unsigned = numbersOf(BigInt64Array.from(values), { converted_type: 'UINT_64' });
      expect([...unsigned]).toEqual(values.map((value) => Number(BigInt.asUintN(64, value))));
    }),
    fuzzing(200),
  );
});

describe('a dictionary', () => {
  const sales = dataset({
    name: 'sales',
    fields: { units: field.integer({ min: 0 }), price: field.number({ max: 100 }), shop: field.text() },
  });
  const columns = Object.keys(sales.fields);
  const fileOf = (rows, encoding, options) =>
    parquetBytes(
      [
        { name: 'units', type: 'INT32', data: rows.map(([units]) => units), encoding },
        { name: 'price', type: 'DOUBLE', data: rows.map(([, price]) => price), encoding },
        { name: 'shop', type: 'BYTE_ARRAY', converted_type: 'UTF8', data: rows.map(([, , shop]) => shop), encoding },
      ],
      options,
    );

  test('gives the rows and rejects of plain values, whether its column is read or not', async () => {
    const mostly = (good, bad) =>
      fc.oneof({ arbitrary: fc.constantFrom(...good), weight: 12 }, { arbitrary: fc.constantFrom(...bad), weight: 1 });
    const row = fc.tuple(mostly([0, 1, 7], [-1, null]), mostly([0.5, 2, 99], [101]), mostly(['a', 'é'], ['', ' ']));
    await fc.assert(
      fc.asyncProperty(fc.array(row, { minLength: 1, size: 'medium' }), fc.subarray(columns), async (rows, unread) => {
        const selection = { dataset: sales, columns, unread };
        const options = { rowGroupSize: 25, pageSize: 64 };
        const plain = stored(fileOf(rows, 'PLAIN', options));
        const indexed = await readDirectly(stored(fileOf(rows, 'RLE_DICTIONARY', options)), selection);
        expect(indexed).toEqual(await readDirectly(plain, selection));
        expect(indexed).toEqual(await readConverted(plain, selection));
      }),
      fuzzing(40),
    );
  });

  test.each([[[]], [columns]])('must hold every index, with %j unread', async (unread) => {
    const rows = Array.from({ length: 8 }, (_, row) => [row % 3, 1, 'a']);
    const bytes = fileOf(rows, 'RLE_DICTIONARY', { codec: 'UNCOMPRESSED' });
    // These are a width of two bits, the header of one packed group, and the indexes 0, 1, 2 and 0.
    bytes[bytes.indexOf(Uint8Array.of(2, 3, 0b00_10_01_00)) + 2] = 0xff;
    await expect(readDirectly(stored(bytes), { dataset: sales, columns, unread })).rejects.toThrow(
      'a value is not in its dictionary',
    );
  });
});

test('a file is read where no WebAssembly memory can be had', () => {
  const scores = Array.from({ length: 60 }, (_, row) => 1 + (row % 5));
  const columns = [
    { name: 'ProductId', type: 'BYTE_ARRAY', converted_type: 'UTF8', data: scores.map(() => 'P') },
    { name: 'Score', type: 'INT32', data: scores, encoding: 'RLE_DICTIONARY' },
    { name: 'Time', type: 'INT32', data: scores.map((_, row) => row) },
  ];
  const { path } = stored(parquetBytes(columns, { codec: 'SNAPPY' }));
  const command = `'${process.execPath}' '${cli}' run reviews/monthly-top '${path}'`;
  expect(shell(`ulimit -v 4000000; ${command}`).stdout).toBe('1970-01\t1\tP\t3.0000\t60\n');
});
