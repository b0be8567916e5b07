import fc from 'fast-check';
import { fuzzing } from '../support/fuzz.ts';
import { look } from './support.ts';

// A cell is its text, and what it means under each type that would keep it.
const two = (number) => String(number).padStart(2, '0');
const days = fc.integer({ min: 0, max: 25_000 }).map((day) => new Date(day * 86_400_000));
const amount = (text, value) => ({
  text,
  number: value,
  integer: value,
  bigint: Number.isInteger(value) ? BigInt(value) : undefined,
});
const dated = (text, date) => ({ text, date: date / 1000, dateTime: date / 1000 });
const KINDS = [
  fc.integer({ min: -5000, max: 5000 }).map((value) => amount(`${value}`, value)),
  fc.constantFrom(0, 1).map((value) => ({ ...amount(`${value}`, value), boolean: value === 1 })),
  fc.integer({ min: -99_999, max: 99_999 }).map((cents) => amount((cents / 100).toFixed(2), cents / 100)),
  fc.double({ min: 1e-9, max: 1e9, noNaN: true }).map((value) => amount(`${value}`, value)),
  fc.bigInt({ min: 2n ** 53n + 1n, max: 2n ** 70n }).map((value) => ({ text: `${value | 1n}`, bigint: value | 1n })),
  fc.nat(999).map((value) => ({ text: `0${value}` })),
  fc.constantFrom('512B', '3K', '1.5M').map((text) => ({ text })),
  fc.constantFrom('true', 'FALSE', 'Yes', 'no').map((text) => ({ text, boolean: /^[ty]/i.test(text) })),
  days.map((date) => dated(date.toISOString().slice(0, 10), date)),
  days.map((date) => dated(`${two(date.getUTCDate())}/${two(date.getUTCMonth() + 1)}/${date.getUTCFullYear()}`, date)),
  fc.nat(2e9).map((time) => ({
    ...dated(new Date(time * 1000).toISOString().slice(0, 19), time * 1000),
    date: time % 86_400 ? undefined : time,
  })),
  fc.array(fc.nat(99), { maxLength: 3 }).map((list) => ({ text: JSON.stringify(list), list })),
  fc.stringMatching(/^[g-z][g-z ,;|"'\n价é]{0,8}[g-z]q$/).map((text) => ({ text })),
  fc
    .constantFrom('NA', 'null')
    .map((text) => ({ text, number: NaN, integer: NaN, bigint: null, date: NaN, dateTime: NaN })),
  fc.constant({ text: '', number: NaN, integer: NaN, bigint: null, date: NaN, dateTime: NaN, boolean: null, list: [] }),
];
const NAMES = fc.oneof(
  fc.constantFrom(
    'id',
    'ID',
    'i d',
    '',
    'class',
    'constructor',
    '__proto__',
    'a.b',
    'a[*]',
    '["x"]',
    '%',
    '#',
    'column1',
    '*/',
    '\\',
  ),
  fc.stringMatching(/^[a-c][a-cA-C_ .'"`$\n价\u2028]{0,4}[a-c]$/),
);

const tables = fc
  .array(fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 5 })
  .chain((kinds) =>
    fc.record({
      names: fc.tuple(...kinds.map(() => NAMES)),
      rows: fc.array(fc.tuple(...kinds.map((some) => fc.oneof(...some))), { minLength: 2, maxLength: 12 }),
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      lineEnd: fc.constantFrom('\n', '\r\n'),
      hasHeader: fc.boolean(),
    }),
  );

test('the declaration of any table reads it with no reject and no loss', async () => {
  await fc.assert(
    fc.asyncProperty(tables, async ({ names, rows: own, delimiter, lineEnd, hasHeader }) => {
      // With no header, a first row that is unlike all others could as well be one.
      const rows = hasHeader ? own : [own[0], ...own];
      // A serial number and a last word keep the table's shape plain, so that only names and types are at stake.
      const lines = rows.map((cells, at) => [`${at + 100}`, ...cells.map(({ text }) => text), 'z']);
      const quoted = (text) => (/[",;|\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const all = hasHeader ? [['serial', ...names, 'end'], ...lines] : lines;
      const found = await look(all.map((cells) => cells.map(quoted).join(delimiter) + lineEnd).join(''));
      const read = await found.readBack();
      const types = found.columns.slice(1, -1).map(({ verdict }) => verdict.type);
      const meant = rows.map((cells, at) => [at + 100, ...cells.map((cell, c) => cell[types[c]]), 'z']);
      expect({ rejects: read.rejects, rows: read.rows, count: found.rows }).toEqual({
        rejects: [],
        rows: meant,
        count: rows.length,
      });
      expect(found.overrides).toEqual({});
    }),
    fuzzing(80),
  );
}, 600_000);

const KEYS = fc.constantFrom('a', 'A', 'b', 'a_b', 'a.b', '7', '', ' ', '[*]', 'toString');
const { record: RECORDS } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.integer({ min: 2, max: 99 }), fc.constantFrom(null, 2.5, true, 'word', '0042', '12')),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('record'),
  ),
  record: fc.dictionary(KEYS, tie('value'), { maxKeys: 4, noNullPrototype: true }),
}));

/** Every value in some JSON, as text. Text that is JSON counts by what it holds. */
function leavesOf(value) {
  if (typeof value === 'string' && /^[[{]/.test(value)) return leavesOf(JSON.parse(value));
  if (value === null || value === '' || Number.isNaN(value)) return [];
  return typeof value === 'object' ? Object.values(value).flatMap(leavesOf).sort() : [String(value)];
}

test('the declaration of any JSON reads each of its values once, however late its key comes', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(RECORDS, { minLength: 2, maxLength: 5 }),
      fc.constantFrom(1, 101),
      async ([first, ...others], repeats) => {
        const records = [...Array(repeats).fill(first), ...others].map((record) => ({ serial: 1, ...record }));
        const found = await look(records.map((record) => `${JSON.stringify(record)}\n`).join(''));
        const { rejects, rows } = await found.readBack();
        expect({ rejects, leaves: rows.map(leavesOf) }).toEqual({ rejects: [], leaves: records.map(leavesOf) });
      },
    ),
    fuzzing(40),
  );
}, 600_000);
