import fc from 'fast-check';
import { ALL_TIME } from '../../lib/base/calendar.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { fuzzing } from '../support/fuzz.ts';
import { parquetBytes } from './parquet/support.ts';
import { at, read } from './support.ts';

const NAMES = ['name', 'note', 'amount', 'day'];
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const texts = fc.constantFrom(
  null,
  '',
  ' ',
  ' a.b',
  'name',
  '\\N',
  '\\x',
  '=""',
  '="a"',
  '\u00a0',
  'é',
  '\t',
  '"',
  '?',
);
const cases = fc.record({
  rows: fc.array(fc.tuple(texts, texts, fc.constantFrom(null, -1, 2, 2.5), fc.constantFrom(null, 0, 19_000)), {
    minLength: 1,
    maxLength: 30,
  }),
  columns: fc.shuffledSubarray(NAMES, { minLength: 1 }),
  unread: fc.subarray(NAMES, { minLength: 1 }),
  allowEmpty: fc.boolean(),
  overrides: fc.constantFrom({}, { null: ['?'] }, { decimal: 'comma' }),
  period: fc.constantFrom(ALL_TIME, { from: at('2020-01-01'), to: Infinity }),
  encoding: fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY'),
});

const written = ([name, note, amount, day]) => [
  name,
  note,
  amount,
  day === null ? null : new Date(day * 864e5).toISOString().slice(0, 10),
];
const quoted = (cell) => (cell === '"' || `${cell}`.includes('=') ? `"${cell.replaceAll('"', '""')}"` : cell);
const WRITERS = {
  CSV: ({ rows }) => [NAMES, ...rows.map(written), NAMES].map((cells) => `${cells.map(quoted).join()}\n`).join(''),
  JSON: ({ rows }) =>
    rows
      .map((row) => `${JSON.stringify(Object.fromEntries(written(row).map((cell, c) => [NAMES[c], cell])))}\n`)
      .join(''),
  Parquet: ({ rows, encoding }) =>
    parquetBytes(
      [{ ...TEXT, encoding }, TEXT, { type: 'DOUBLE' }, { type: 'INT32', converted_type: 'DATE' }].map(
        (element, c) => ({ ...element, name: NAMES[c], data: rows.map((row) => row[c]) }),
      ),
      { rowGroupSize: 12, pageSize: 30 },
    ),
};

test.each(Object.keys(WRITERS))('columns of %s that no one reads are checked as if they were read', async (format) => {
  await fc.assert(
    fc.asyncProperty(cases, async ({ columns, unread, allowEmpty, overrides, period, ...table }) => {
      const fields = {
        name: field.text({ allowEmpty }),
        note: field.text(),
        amount: field.integer({ min: 0, allowEmpty }),
        day: field.date({ allowEmpty }),
      };
      const selection = dataset({ name: 'table', fields }).select(columns, {
        period: columns.find((name) => name === 'day'),
      });
      const content = WRITERS[format](table);
      const options = { overrides: { ...overrides, delimiter: 'comma', quoting: 'double' }, period };
      const all = await read(content, { ...options, selection });
      const rows = all.rows.map((row) => row.filter((_, c) => !unread.includes(columns[c])));
      expect(await read(content, { ...options, selection: { ...selection, unread } })).toEqual({ ...all, rows });
    }),
    fuzzing(100),
  );
});
