import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { dataset, field } from '../../lib/input/dataset.ts';
import { readLines } from '../../lib/input/read.ts';
import { fuzzing } from '../support/fuzz.ts';
import { at, chunked, gather, layoutOf, read, readEveryWay } from './support.ts';

const LONG_KEY = 'a key of more than sixteen bytes';
const PATHS = { a: ['a'], ab: ['b', 'a'], second: ['b', 'c', 1], long: [LONG_KEY], n: ['n'] };
const text = field.text({ allowEmpty: true });
const probe = dataset({
  name: 'probe',
  fields: { a: text, ab: text, second: text, long: text, n: field.number({ allowEmpty: true }) },
});
const PROBE = { format: 'json', compression: 'none', encoding: 'utf-8', decimal: 'point', columns: PATHS };

const blank = fc.constantFrom('', '', '', '', ' ', '  ', '\t');
const spaced = (token) => fc.tuple(blank, token, blank).map((parts) => parts.join(''));
const key = fc
  .constantFrom('a', 'b', 'c', 'n', 'aa', '', '\\u0061', LONG_KEY, `${LONG_KEY.slice(0, -1)}z`)
  .map((name) => `"${name}"`);
const string = fc
  .array(fc.constantFrom('x', 'é', '\\"', '\\\\', '\\n', '\\u00e9', '\\/', ',', '}', ':1', 'plain text here'))
  .map((parts) => `"${parts.join('')}"`);
const scalar = fc.oneof(
  string,
  fc.constantFrom(
    '0',
    '-0',
    '7',
    '-12.5',
    '1e3',
    '2.5E-2',
    '12345678901234567890',
    '0.12345678901234567',
    'true',
    'false',
    'null',
  ),
);
const { object } = fc.letrec((tie) => ({
  value: spaced(fc.oneof({ maxDepth: 3 }, scalar, tie('object'), tie('array'))),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
  object: fc
    .array(fc.tuple(spaced(key), tie('value')), { maxLength: 5 })
    .map((pairs) => `{${pairs.map((pair) => pair.join(':'))}}`),
}));
const damage = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...'{}[]",:\\0-.eu \x01', 'nul'));
const line = fc.tuple(object, fc.option(damage, { freq: 2 })).map(([record, spoilt]) => {
  const place = spoilt && spoilt[0] % record.length;
  return spoilt ? record.slice(0, place) + spoilt[2] + record.slice(place + spoilt[1]) : record;
});

function parsed(json) {
  try {
    const record = JSON.parse(json);
    return typeof record === 'object' && record !== null && !Array.isArray(record) ? record : undefined;
  } catch {
    return undefined;
  }
}

test('the scan takes the lines that JSON.parse takes, and finds the same values', async () => {
  const step = (value, name) =>
    typeof value === 'object' && Array.isArray(value) === (typeof name === 'number') ? value?.[name] : undefined;
  const selection = probe.select(['a', 'ab', 'second', 'long']);
  await fc.assert(
    fc.asyncProperty(
      fc.array(line, { minLength: 1, maxLength: 30 }),
      fc.constantFrom('\n', '\r\n'),
      async (lines, end) => {
        const chunks = chunked(Buffer.from(lines.join(end)), 97);
        const result = await gather([(reading) => readLines(chunks, { name: 'x', layout: PROBE, start: 0 }, reading)], {
          selection,
        });
        const broken = lines.flatMap((json, i) => (parsed(json) || json.trim() === '' ? [] : [i + 1]));
        expect(result.rejects.map((reject) => reject.line)).toEqual(broken);
        const values = lines
          .map(parsed)
          .filter(Boolean)
          .map((record) => selection.columns.map((name) => PATHS[name].reduce(step, record) ?? ''));
        const typed = result.rows.map((row, r) =>
          row.map((cell, c) => (typeof values[r][c] === 'string' ? cell : JSON.parse(cell))),
        );
        expect(typed).toEqual(
          values.map((row) => row.map((value) => (typeof value === 'string' ? value.trim() : value))),
        );
      },
    ),
    fuzzing(150),
  );
});

test('an array gives the rows of its records on lines, however it is printed and cut', async () => {
  const selection = probe.select(['a', 'ab', 'n']);
  const rowsOf = async (json, size, isDocument) =>
    (
      await gather(
        [
          (reading) =>
            readLines(
              chunked(Buffer.from(json), size),
              { name: 'x', layout: { ...PROBE, isDocument }, start: 0 },
              reading,
            ),
        ],
        { selection },
      )
    ).rows;
  await fc.assert(
    fc.asyncProperty(fc.array(object), fc.integer({ min: 1, max: 50 }), async (records, size) => {
      const broken = records.map((record) => record.replaceAll('\t', '\r\n'));
      expect(await rowsOf(`[\n${broken.join(' ,\n')}]\n`, size, true)).toEqual(
        await rowsOf(records.join('\n'), 4096, false),
      );
    }),
    fuzzing(30),
  );
});

const events = dataset({
  name: 'events',
  fields: {
    id: field.bigint(),
    code: field.text({ path: 'user.code' }),
    day: field.date(),
    ms: field.number({ allowEmpty: true }),
  },
});
const options = { selection: events.select(['id', 'code', 'day', 'ms'], { period: 'day' }) };
const RECORDS = [
  '{"id":9007199254740993,"user":{"code":1.50},"day":"2024-01-31T10:00:00.5+01:00","ms":NaN}',
  '{"day":1706745600000,"user":{"code":"caf\\u00e9"},"ID":0,"id":"7"}',
];
const ROWS = [
  [9007199254740993n, '1.50', at('2024-01-31'), NaN],
  [7n, 'café', at('2024-02-01'), NaN],
];
const plain = RECORDS.map((record) => record.replace('"ID":0,', ''));

test.each([
  ['JSON Lines', `${plain.join('\n')}\n`],
  ['with a mark, CRLF and blank lines', `\ufeff${plain.join('\r\n\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${plain.join('\n')}`, 'utf16le')],
  ['in gzip', gzipSync(plain.join('\n'))],
  ['an array', `[${plain}]`],
  ['as jq prints them', plain.map((record) => record.replaceAll(',"', ',\n  "').replace('{', '{\n')).join('\n')],
])('%s keeps the digits of numbers, and takes a count for a date', async (_, content) => {
  expect(await readEveryWay(content, options)).toMatchObject({ rows: ROWS, rejects: [] });
});

test('a broken line and one nested too deeply are rejects, and rows outside the period are filtered', async () => {
  const deep = `{"x":${'['.repeat(100)}${']'.repeat(100)}}`;
  const period = { from: at('2024-02-01'), to: Infinity };
  const result = await readEveryWay([plain[0], plain[1].slice(0, 20), deep, plain[1]].join('\n'), {
    ...options,
    period,
  });
  expect(result).toMatchObject({ rows: [ROWS[1]], filtered: 1, count: 4 });
  expect(result.rejects.map(({ line, reason }) => `${line} ${reason}`)).toEqual([
    '2 not valid JSON',
    '3 nested deeper than 100 levels',
  ]);
});

test("pandas' milliseconds are dates near 1970 too", async () => {
  const days = ['1969-12-31', '1970-01-01', '1970-01-02', '1971-06-01'];
  const content = days.map((day) => `{"day":${at(day) * 1000}}`).join('\n');
  expect((await read(content, { selection: events.select(['day']) })).rows.flat()).toEqual(days.map(at));
});

test.each([
  [`[${plain[0]},`, /ends before its JSON does/],
  ['{"id":{"0":1},"day":{"0":1706745600000}}', /orient='records'/],
  [`{"results":[${plain}]}`, /pass --records results$/],
  [RECORDS.join('\n'), /two columns named id/],
])('%s is refused', async (content, message) => {
  await expect(layoutOf(content, options)).rejects.toThrow(message);
});
