import fc from 'fast-check';
import { dataset, field } from '../../lib/input/dataset.ts';
import { fuzzing } from '../support/fuzz.ts';
import { parquetBytes } from './parquet/support.ts';
import { read, readConverted, readInSplits } from './support.ts';

const NAMES = ['word', 'amount', 'Page Title', 'id'];
const AWKWARD = [
  'a,b',
  '"',
  'say "hi"',
  "it's",
  'two\nlines',
  '-',
  '#',
  '0',
  '2020',
  'NA',
  'null',
  'é😀',
  '[1]',
  'Word',
];

const KINDS = {
  text: {
    values: fc.constantFrom(...NAMES, ...AWKWARD),
    empty: '',
    parquet: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  },
  integer: { values: fc.constantFrom(0, -1, 7, 2020), empty: NaN, parquet: { type: 'INT32' } },
  boolean: { values: fc.boolean(), empty: null, parquet: { type: 'BOOLEAN' } },
  number: { values: fc.constantFrom(0.5, -12.25, 1e21, 3), empty: NaN, parquet: { type: 'DOUBLE' } },
};

const tables = fc
  .array(fc.constantFrom('text', 'text', 'integer', 'number', 'boolean'), { minLength: 1, maxLength: 4 })
  .chain((kinds) =>
    fc.record({
      kinds: fc.constant(kinds),
      rows: fc.array(fc.tuple(...kinds.map((kind) => fc.option(KINDS[kind].values, { freq: 2 }))), { maxLength: 12 }),
      chosen: fc.shuffledSubarray([...kinds.keys()], { minLength: 1 }),
      declaresAll: fc.boolean(),
    }),
  );

// CSV cannot keep a row that is wholly empty, nor tell one that is mostly the names of columns from a header.
function suitsCsv(row) {
  const names = row.filter((value) => [...NAMES, 'Word'].includes(value));
  const isHeader = row.length === 1 ? row[0] === NAMES[0] : names.length > 1 && names.length > row.length / 2;
  const namesNumbers = names.length > 1 && row.some((value) => typeof value !== 'string');
  return row.some((value) => value !== null) && !isHeader && !namesNumbers;
}

const quoted = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : (value ?? ''));

const WRITERS = {
  CSV: (names, _, rows) => [names, ...rows].map((row) => `${row.map(quoted).join()}\n`).join(''),
  'JSON Lines': (names, _, rows) =>
    rows.map((row) => `${JSON.stringify(Object.fromEntries(names.map((name, c) => [name, row[c]])))}\n`).join(''),
  Parquet: (names, kinds, rows) =>
    parquetBytes(
      names.map((name, c) => ({ name, ...KINDS[kinds[c]].parquet, data: rows.map((row) => row[c]) })),
      { rowGroupSize: 5 },
    ),
};

test.each(Object.keys(WRITERS))('a table saved as %s has the same rows whichever columns are read', async (format) => {
  await fc.assert(
    fc.asyncProperty(tables, async ({ kinds, rows: all, chosen, declaresAll }) => {
      const rows = format === 'CSV' ? all.filter(suitsCsv) : all;
      const content = WRITERS[format](NAMES.slice(0, kinds.length), kinds, rows);
      const declared = declaresAll ? [...kinds.keys()] : chosen;
      const fields = Object.fromEntries(declared.map((c) => [NAMES[c], field[kinds[c]]({ allowEmpty: true })]));
      const options = { selection: dataset({ name: 'table', fields }).select(chosen.map((c) => NAMES[c])) };
      const expected = {
        rows: rows.map((row) => chosen.map((c) => row[c] ?? KINDS[kinds[c]].empty)),
        count: rows.length,
        rejects: [],
      };
      expect(await read(content, options)).toMatchObject(expected);
      expect(await readInSplits(content, Math.ceil(content.length / 3) + 1, options)).toMatchObject(expected);
      expect(await readConverted(content, 3, options)).toMatchObject(expected);
    }),
    fuzzing(80),
  );
});
