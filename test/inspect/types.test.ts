import { jsonLines, look } from './support.ts';

const column = (cells) => `n,x\n${cells.map((cell, at) => `${at},"${cell.replaceAll('"', '""')}"\n`).join('')}`;

test.each([
  [['true', 'No', '1'], 'boolean()'],
  [['Y', '', 'N'], 'boolean({ allowEmpty: true })'],
  [['N', 'F'], 'text()'],
  [['yes', 'NA'], 'text()'],
  [['0', '1'], 'integer()'],
  [['20240131', '1706659200'], 'integer()'],
  [['1.0', '2.0', 'NaN'], 'integer({ allowEmpty: true })'],
  [['1,234,567', '1,234'], 'integer()'],
  [['7', '007'], 'text()'],
  [['+4712345678', '+4787654321'], 'text()'],
  [['9007199254740993', 'NA'], 'bigint({ allowEmpty: true })'],
  [['1e21', '0.10000000000000001', '1.000000000000000056e-01', '0.5'], 'number()'],
  [['', '\\N'], 'text({ allowEmpty: true })'],
  [['NA', 'NA'], 'text()'],
  [['2024-01-31', 'N/A', '2024-02-01 00:00:00'], 'date({ allowEmpty: true })'],
  [['2024-01-31', '2024-02-01 00:00:01'], 'dateTime()'],
  [['2024-01-31T00:00:00+01:00', '2024-06-01T00:00:00+02:00'], "dateTime({ zone: 'UTC' })"],
  [['10/Oct/2024:13:55:36 +0000', 'Thu, 10 Oct 2024 13:55:36 GMT'], 'dateTime()'],
  [['1.2.10', '1.10.11'], 'text()'],
  [['[1,2]', '', '[null]'], 'list(integer({ allowEmpty: true }))'],
  [['["1"]', '["2"]'], 'list(text())'],
  [['[1]', '2'], 'text()'],
  [['a|b', 'c|d|e'], 'text()'],
])('%j is %s', async (cells, call) => {
  const found = await look(column(cells));
  expect(found.fields.x).toBe(call);
  expect((await found.readBack()).rejects).toEqual([]);
});

test.each([
  [['512B', '20B'], 'text()', '512,000,000,000'],
  [['$5', '€5'], 'text()', 'drop the signs $ and €'],
  [['$5.50', '$6'], 'number()', 'The sign $ is dropped'],
  [['9007199254740993', '0.5'], 'text()', 'round 9007199254740993'],
  [['0.12345678901234567890123', '1'], 'text()', 'round 0.123'],
  [['1,234', '5'], 'text()', '--decimal point or comma'],
  [
    ['01/02/2024', '03/04/2024'],
    'text()',
    "--date-order month-first or day-first, or give a field.date() a format, such as '%d/%m/%Y'",
  ],
  [['24/01/29', '24/01/30', '24/01/28', '24/01/27', '23/01/15'], 'text()', 'year-first'],
  [['2024-01-31 10:00:00.250'], 'dateTime()', 'fraction of a second in 2024-01-31 10:00:00.250'],
  [['2024-01-31 10:00:00+02:00'], 'dateTime()', 'offset'],
  [['Thu Oct 10 13:55:36 IST 2024', 'Thu Oct 10 13:55:36 UTC 2024'], 'text()', 'zones differ'],
  [['01.02.2024', '03.04.2024'], 'date()', 'Read as day-first'],
  [['5', '-', '7'], 'text()', '--null=-'],
  [['2024-01', '2024-02'], 'text()', "format: '%Y-%m'"],
])('%j is %s, with a comment', async (cells, call, comment) => {
  const { fields, code } = await look(column(cells));
  expect(fields.x).toBe(call);
  expect(code.match(/\/\/.*/g).join()).toContain(comment);
});

test('a flag, or another column, settles a doubt', async () => {
  expect((await look(column(['1,234', '5']), { decimal: 'comma' })).fields.x).toBe('number()');
  expect((await look(column(['1,234', '5']), { decimal: 'point' })).fields.x).toBe('integer()');
  expect((await look('a,b\n01/02/2024,13/02/2024\n')).fields).toEqual({ a: 'date()', b: 'date()' });
  const { fields, code } = await look(column(['5', '?']), { null: ['?'] });
  expect(fields.x).toBe('integer({ allowEmpty: true })');
  expect(code).toContain("// A run needs these flags: --null '?'\n");
});

test('a date that comes too late for a run to settle makes its column text', async () => {
  const found = await look(column([...Array(800).fill('2024-01-31'), '01/02/2024']));
  expect(found.fields.x).toBe('text()');
  expect(found.code).toMatch(/reject line 802 .* --date-order/);
});

test('a head that shows 1.0 and midnight allows for what may follow', async () => {
  const text = `a,b\n${'1.0,2024-01-31 00:00\n'.repeat(20_001)}`;
  expect(await look(text)).toMatchObject({
    isComplete: false,
    rows: 19_999,
    fields: { a: 'number()', b: 'dateTime()' },
  });
  expect(await look(text, {}, true)).toMatchObject({
    isComplete: true,
    rows: 20_001,
    fields: { a: 'integer()', b: 'date()' },
  });
});

test('JSON has a column for each leaf, in its own order', async () => {
  const records = [
    { zip: '12345', commits: [{ id: 1, files: ['a'] }, {}], grid: [[1]], mixed: 1, user: { 'a.b': true } },
    { zip: '54321', commits: [], grid: [], mixed: { a: 1 }, user: null },
  ];
  const found = await look(jsonLines(records).replaceAll('}\n', ',"2020":NaN}\n').replace('NaN', '5'));
  expect(Object.entries(found.fields)).toEqual([
    ['zip', 'text()'],
    ['commitsId', "list(integer({ allowEmpty: true }), { path: 'commits[*].id' })"],
    ['commitsFiles', "list(text({ allowEmpty: true }), { path: 'commits[*].files' })"],
    ['grid', 'text()'],
    ['mixed', 'text()'],
    ['userAB', `boolean({ path: 'user["a.b"]', allowEmpty: true })`],
    ['_2020', "integer({ path: '2020', allowEmpty: true })"],
  ]);
});

test('an object whose keys are data stays JSON text', async () => {
  const { fields } = await look(jsonLines(Array.from({ length: 600 }, (_, at) => ({ votes: { [`user${at}`]: 1 } }))));
  expect(fields).toEqual({ votes: 'text()' });
});
