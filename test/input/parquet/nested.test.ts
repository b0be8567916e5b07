import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { Failure } from '../../../lib/base/errors.ts';
import { field } from '../../../lib/input/dataset.ts';
import { EACH, formatPath } from '../../../lib/input/json/path.ts';
import { fuzzing } from '../../support/fuzz.ts';
import { allOf, at, read, readFolder } from '../support.ts';
import { readConverted, readDirectly, stored } from './support.ts';

const { list, text, integer, dateTime, date } = field;
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };

// A shape has the schema of a column, its values, and the paths into it.
const scalar = (element, values) => (isOptional) => ({
  schema: (name) => [{ name, ...element, repetition_type: isOptional ? 'OPTIONAL' : 'REQUIRED' }],
  values: isOptional ? fc.option(values) : values,
  paths: [[]],
});
const group = (annotation, inner, values, paths) => (isOptional) => ({
  schema: (name) => [
    { name, num_children: 1, ...annotation, repetition_type: isOptional ? 'OPTIONAL' : 'REQUIRED' },
    ...inner,
  ],
  values: isOptional ? fc.option(values) : values,
  paths: [[], ...paths],
});
const under = (step, { paths }) => paths.map((path) => [step, ...path]);
const listOf = (item) =>
  group(
    { converted_type: 'LIST' },
    [{ name: 'list', repetition_type: 'REPEATED', num_children: 1 }, ...item.schema('element')],
    fc.array(item.values, { maxLength: 3 }),
    [...under(EACH, item), ...under(1, item)],
  );
const structureOf = (a, b) =>
  group(
    { num_children: 2 },
    [...a.schema('a'), ...b.schema('b.c')],
    fc.record({ a: a.values, 'b.c': b.values }, { noNullPrototype: true }),
    [...under('a', a), ...under('b.c', b)],
  );
const mapOf = (value) =>
  group(
    { converted_type: 'MAP' },
    [
      { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
      { name: 'key', ...TEXT, repetition_type: 'REQUIRED' },
      ...value.schema('value'),
    ],
    fc.dictionary(fc.constantFrom('k', 'l'), value.values, { noNullPrototype: true }),
    under('k', value),
  );

const { shape } = fc.letrec((tie) => ({
  shape: fc
    .tuple(
      fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(
          scalar(TEXT, fc.constantFrom('x', 'a,"b"\n', '')),
          scalar({ type: 'INT32' }, fc.nat(9)),
          scalar({ type: 'BOOLEAN' }, fc.boolean()),
        ),
        tie('shape').map(listOf),
        tie('shape').map(mapOf),
        fc.tuple(tie('shape'), tie('shape')).map(([a, b]) => structureOf(a, b)),
      ),
      fc.boolean(),
    )
    .map(([make, isOptional]) => make(isOptional)),
}));

const bytesOf = (column, data, options = {}) =>
  Buffer.from(
    parquetWriteBuffer({
      schema: [{ name: 'root', num_children: 1 }, ...column.schema('value')],
      columnData: [{ name: 'value', data }],
      statistics: false,
      ...options,
    }),
  );

const tables = shape.chain((column) =>
  fc.record({
    column: fc.constant(column),
    data: fc.array(column.values, { minLength: 2, maxLength: 12 }),
    path: fc.constantFrom(...column.paths).map((path) => formatPath(['value', ...path])),
    options: fc.record({ rowGroupSize: fc.integer({ min: 2, max: 12 }), pageSize: fc.integer({ min: 4, max: 100 }) }),
  }),
);
const selectionAt = (path) =>
  allOf({ found: path.includes('*') ? list(text({ allowEmpty: true }), { path }) : text({ path, allowEmpty: true }) });

test('a path reads from Parquet what it reads from the same records in JSON', async () => {
  await fc.assert(
    fc.asyncProperty(tables, async ({ column, data, path, options }) => {
      const selection = selectionAt(path);
      const json = await read(data.map((value) => `${JSON.stringify({ value })}\n`).join(''), { selection });
      const file = stored(bytesOf(column, data, options));
      const direct = await readDirectly(file, selection);
      expect(direct.rows.map(Object.values)).toEqual(json.rows);
      expect(direct.read).toBe(data.length);
      expect(await readConverted(file, selection)).toEqual(direct);
    }),
    fuzzing(120),
  );
});

test('a damaged nested file is read or refused, and never crashes', async () => {
  await fc.assert(
    fc.asyncProperty(
      tables,
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      async ({ column, data, path }, place, change) => {
        const bytes = bytesOf(column, data, { codec: 'UNCOMPRESSED' });
        bytes[place % bytes.length] ^= change;
        const outcome = await readDirectly(stored(bytes), selectionAt(path)).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(Failure);
      },
    ),
    fuzzing(100),
  );
});

async function valuesOf(column, data, found) {
  const [file, selection] = [stored(bytesOf(column, data)), allOf({ found })];
  const direct = await readDirectly(file, selection);
  expect(await readConverted(file, selection)).toEqual(direct);
  return direct.rows.map((row) => row.found);
}

const numbers = scalar({ type: 'INT32' }, fc.nat())(true);
const times = (isAdjustedToUTC) =>
  scalar({ type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: 'MILLIS' } }, fc.nat())(true);

test('numbers in structures, lists and maps keep their rules', async () => {
  const pair = structureOf(numbers, listOf(numbers)(true))(true);
  const data = [{ a: 1, 'b.c': [5, 6] }, null, { a: null, 'b.c': [] }, { a: 9, 'b.c': [7] }];
  expect(await valuesOf(pair, data, integer({ path: 'value.a', allowEmpty: true, max: 5 }))).toEqual([1, NaN, NaN]);
  expect(await valuesOf(pair, data, integer({ path: 'value["b.c"][0]' }))).toEqual([5, 7]);
  expect(await valuesOf(pair, data, list(integer({ max: 6 }), { path: 'value["b.c"]' }))).toEqual([[5, 6], [], []]);
});

test('a zone moves instants alone, and a format does not apply to stored times', async () => {
  const [instant, oslo] = [at('2024-07-15T23:30'), at('2024-07-16T01:30')];
  const stamp = BigInt(instant * 1000);
  const rules = { zone: 'Europe/Oslo', format: '%d.%m.%Y' };
  expect(await valuesOf(times(true), [stamp], dateTime({ ...rules, path: 'value' }))).toEqual([oslo]);
  expect(await valuesOf(times(false), [stamp], dateTime({ ...rules, path: 'value' }))).toEqual([instant]);
  expect(await valuesOf(listOf(times(true))(true), [[stamp]], list(date(rules), { path: 'value' }))).toEqual([
    [at('2024-07-16')],
  ]);
});

test.each([
  [integer({ path: 'value' }), 'Give found a path into it'],
  [integer({ path: 'value["b.c"]' }), 'Make found a field.list()'],
  [list(integer(), { path: 'value' }), 'has no list in its column value'],
  [integer({ path: 'value.z', allowEmpty: true }), 'lacks the data column found. It has: value, value.a, value["b.c"]'],
])('a column that cannot be %j is refused', async (found, message) => {
  const pair = structureOf(numbers, listOf(numbers)(true))(true);
  await expect(valuesOf(pair, [null], found)).rejects.toThrow(message);
});

test('a misspelt path does not give way to the container that it leads into', async () => {
  const file = stored(bytesOf(listOf(structureOf(numbers, numbers)(true))(true), [[]]));
  const selection = allOf({ value: list(text(), { path: 'value[*].z' }) });
  await expect(readDirectly(file, selection)).rejects.toThrow('has nothing at value[*].z');
});

test('a key that no map has is warned of', async () => {
  const files = { 'a.parquet': bytesOf(mapOf(numbers)(true), [{ k: 1 }, {}]) };
  const warningsAt = async (path) =>
    (await readFolder(files, allOf({ n: integer({ path, allowEmpty: true }) }))).warnings;
  expect(await warningsAt('value.k')).toEqual([]);
  expect(await warningsAt('value.l')).toEqual([expect.stringContaining('value.l')]);
});
