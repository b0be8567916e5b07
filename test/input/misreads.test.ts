import { series } from '../../lib/analyses/series/datasets.ts';
import { companies } from '../../lib/analyses/stocks/datasets.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { built, execute } from '../support/run.ts';
import { allOf, layoutOf, readEveryWay, readFolder } from './support.ts';

const rowsOf = async (content, selection, overrides) => (await readEveryWay(content, { selection, overrides })).rows;
const warningsOf = async (content, selection, overrides) =>
  (await readEveryWay(content, { selection, overrides })).warnings;

describe('a value like a name', () => {
  const words = allOf({ word: field.text() });

  test.each([
    ['beside another cell', 'page,word\nx,word\n2,Word\n', ['word', 'Word']],
    ['in a file of one column', 'word\nWord\nword!\n', ['Word', 'word!']],
    ['in a file with no header', 'the\nword\ncat\n', ['the', 'word', 'cat']],
    ['beside a second one', 'page,word,tag\nthe,word,tag\npage,word,\n', ['word', 'word']],
  ])('is a row %s', async (_, content, values) => expect((await rowsOf(content, words)).flat()).toEqual(values));

  test('is a row at the top under --header absent', async () => {
    expect(await rowsOf('word\ncat\n', words, { header: 'absent' })).toEqual([['word'], ['cat']]);
  });

  test('does not make a header of a row under a header in other words', async () => {
    await expect(layoutOf('page,token\n1,the\n2,word\n', { selection: words })).rejects.toThrow(/word/);
  });

  test('is rejected where a number is wanted', async () => {
    const result = await readEveryWay('id,amount\nx,amount\n', { selection: allOf({ amount: field.number() }) });
    expect(result).toMatchObject({ count: 1, rejects: [{ line: 2, reason: 'not a number' }] });
  });
});

describe('a header of years', () => {
  const people = allOf({ people: field.number() });
  const content = 'country,2019,2020\nChile,5,2020\nPeru,1,2\n';

  test.each([
    { column: { people: '3' }, header: 'present' },
    { column: { people: '2020' }, header: 'present' },
    { column: { people: '2020' } },
  ])('is no row under %j', async (overrides) => {
    expect(await rowsOf(content + content, people, overrides)).toEqual([[2020], [2], [2020], [2]]);
  });

  test('is found by a field of its name, by a path, by another name in it and under a title', async () => {
    expect(await rowsOf(content, allOf({ 2019: field.number() }))).toEqual([[5], [1]]);
    expect(await rowsOf(content, allOf({ n: field.number({ path: '2019' }) }))).toEqual([[5], [1]]);
    const both = allOf({ country: field.text(), people: field.number() });
    expect((await rowsOf(content, both, { column: { people: '2' } })).flat()).toEqual(['Chile', 5, 'Peru', 1]);
    expect(await rowsOf(`People\n${content}`, people, { column: { people: '2019' } })).toEqual([[5], [1]]);
  });

  test('is a doubt where nothing says that it is one', async () => {
    const overrides = { column: { people: '2' } };
    await expect(layoutOf(content, { selection: people, overrides })).rejects.toThrow(/pass --header present$/);
    expect(await rowsOf(content, people, { ...overrides, header: 'absent' })).toEqual([[2019], [5], [1]]);
    expect(await warningsOf('country,2020\nChile,5\n', people, overrides)).toEqual([expect.stringMatching(/--header/)]);
    expect(await warningsOf('Chile,2020\nPeru,2019\n', people, overrides)).toEqual([]);
  });

  test('names keys of JSON too', async () => {
    expect(await rowsOf('{"a":1,"2020":7}\n', people, { column: { people: '2020' } })).toEqual([[7]]);
    expect(await rowsOf('{"0":5,"1":6}\n', allOf({ n: field.number({ path: '1' }) }))).toEqual([[6]]);
  });
});

test.each([
  ['no other row has one', 'a,n,note\nx,1,\ny,1,2,\nz,3,\n', [3]],
  ['the other rows have one less', 'a,n,note\nx,1,,\ny,1,2,,\nz,3,,\n', [3]],
  ['there is no header', 'x,1,\ny,1,2,\nz,3,\n', [2]],
  ['most rows have one', 'a,n,note\nx,1,,\ny,1,2,\nz,3,\n', []],
])('a spare separator where %s', async (_, content, lines) => {
  const selection = allOf({ a: field.text(), n: field.integer(), note: field.text({ allowEmpty: true }) });
  expect((await readEveryWay(content, { selection })).rejects.map(({ line }) => line)).toEqual(lines);
});

describe('a result', () => {
  const result = (names, text) => ({
    '_manifest.json': JSON.stringify({ formatVersion: 1, job: 'first', columns: names.map((name) => ({ name })) }),
    'part-00000': text,
  });
  const totals = dataset({
    name: 'totals',
    fields: { city: field.text(), revenue: field.number(), orders: field.number() },
  });

  test('is read by position only where no name says otherwise', async () => {
    const selection = totals.select(['revenue', 'orders']);
    expect((await readFolder(result(['city', 'total', 'orders'], 'a\t9\t2\n'), selection)).rows).toEqual([[9, 2]]);
    const moved = result(['city', 'orders', 'total'], 'a\t2\t9\n');
    await expect(readFolder(moved, selection)).rejects.toThrow('lacks the totals column revenue');
    await expect(readFolder(moved, totals.select(['revenue']))).rejects.toThrow('lacks the totals column revenue');
  });

  test('with no rows is an input with none, and its empty rows are rows', async () => {
    expect(await readFolder(result(['value'], ''), totals.select(['city']))).toMatchObject({ count: 0 });
    const notes = allOf({ note: field.text({ allowEmpty: true }) });
    expect((await readFolder(result(['note'], '\nnote\n'), notes)).rows).toEqual([[''], ['note']]);
  });
});

describe('a warning', () => {
  const sizes = allOf({ size: field.integer({ path: 'load.sise', allowEmpty: true }) });

  test('names a path that no record of any file has', async () => {
    const files = { 'a.jsonl': '{"load":{"size":2}}\n', 'b.json': '[]', 'c.jsonl': '{"load":{}}\n' };
    expect((await readFolder(files, sizes)).warnings).toEqual([expect.stringMatching(/no record .* load\.sise/)]);
    expect((await readFolder({ ...files, 'd.jsonl': '{"load":{"sise":1}}\n' }, sizes)).warnings).toEqual([]);
  });

  test('is not given of a path that comes only after all that was sniffed', async () => {
    const late = `{"pad":"${'x'.repeat(2 ** 16)}"}\n`.repeat(130) + '{"load":{"sise":1}}\n';
    expect(await readFolder({ 'a.jsonl': late }, sizes)).toMatchObject({ count: 131, warnings: [] });
  });

  test('names a path that gave way to the name of its field', async () => {
    expect(await warningsOf('{"size":9,"load":{"size":2}}\n', sizes)).toEqual([expect.stringMatching(/load\.sise/)]);
  });

  test.each([
    ['dateTime', ['2024-11-03T01:50:00-04:00', '2024-11-03T01:10:00-05:00'], '-05:00 to -04:00'],
    ['dateTime', ['2024-11-03T01:50:00Z', '2024-11-03T01:10:00.5+05:30'], '+00:00 to +05:30'],
    ['dateTime', ['3 Nov 2024 01:50 GMT', '3 Nov 2024 01:50 +0100'], '+00:00 to +01:00'],
    ['date', ['2024-11-03T23:50:00.000Z', '2024-11-03T01:10:00-05:00'], '-05:00 to +00:00'],
    ['unixTime', ['2024-11-03T01:50:00+01:00', '2024-11-03T01:10:00+02:00'], '+01:00 to +02:00'],
    ['dateTime', ['2024-11-03T01:50:00Z', '2024-11-03T01:10:00+00:00', '2024-11-03 01:10:00.25'], undefined],
    ['date', ['2024-01-03 00:00:00-05:00', '2024-07-03 00:00:00-04:00', '2024-07-03 00:00:00Z'], undefined],
  ])('of a %s at %j gives the offsets %s', async (kind, times, range) => {
    const selection = allOf({ at: field[kind]() });
    const expected = range ? [expect.stringContaining(range)] : [];
    expect(await warningsOf(`at,n\n${times.map((time) => `${time},1\n`).join('')}`, selection)).toEqual(expected);
    expect(await warningsOf(times.map((at) => `${JSON.stringify({ at })}\n`).join(''), selection)).toEqual(expected);
  });

  test('comes from a script that is run by hand too', () => {
    const input = 'ticker,close,low,high,volume,date\nA,1,1,1,1,2016-01-04 16:00-05\nA,1,1,1,1,2016-07-04 16:00-04\n';
    expect(execute('node', [built('mappers/stocks/ticker-summary')], { input }).stderr).toMatch(/warning: .*offsets/);
  });
});

test.each([
  ['temperature', 'year,temp', 'temp'],
  ['wind_gusts', 'year,wind_gust', 'wind_gust'],
  ['amuont', 'id,amount', 'amount'],
  ['price', 'id,Price (USD)', 'Price (USD)'],
  ['temperature', 'year,rain', undefined],
  ['temperature', 'temp,temper', undefined],
  ['min_temp', 'year,max_temp', undefined],
  ['price', 'id,max price', undefined],
  ['level1', 'id,level2', undefined],
])('for %s, a refusal of %s suggests %s', async (name, header, column) => {
  const selection = allOf({ site: field.text(), [name]: field.number({ allowEmpty: true }) });
  const { message } = await layoutOf(`site,${header}\nx,2013,39\n`, { selection }).catch((error) => error);
  expect(/--(?:column|set) '?(?!FIELD)\w+=([^']*)'?$/.exec(message)?.[1]).toBe(column);
});

test('a main alias wins over the others, and any other two are a doubt', async () => {
  const selection = companies.select(['ticker']);
  expect(await rowsOf('ACT Symbol,Symbol\nB,A\n', selection)).toEqual([['A']]);
  await expect(layoutOf('ACT Symbol,TckrSymb\nB,A\n', { selection })).rejects.toThrow('could each be ticker');
});

describe('wide files', () => {
  const values = series.select(['name', 'date', 'value']);
  const pair = (header, first, second) => ({ 'a.csv': `${header}\n${first}\n`, 'b.csv': `${header}\n${second}\n` });

  test.each([
    ['of different years', pair('date,high,low', '2016-01-04,7,2', '2017-01-04,6,1'), 4],
    ['whose dates are day first', pair('date,high', '01/02/2016,7\n13/02/2016,7', '20/02/2016,6\n01/03/2016,6'), 4],
    ['that overlap and agree', pair('date,rain', '2016-01-04,7\n2016-01-05,8', '2016-01-05,8.0'), 3],
  ])('%s are one grid', async (_, files, count) => expect(await readFolder(files, values)).toMatchObject({ count }));

  test.each([
    ['whose dates overlap', pair('date,high,low', '2016-01-04,7,2\n2016-03-04,7,2', '2016-02-04,6,1')],
    ['that overlap and differ', pair('date,rain', '2016-01-04,7\n2016-01-05,8', '2016-01-05,9')],
    ['with all four prices', pair('Date,Close/Last,Open,High,Low', '2016-01-04,1,1,1,1', '2017-01-04,1,1,1,1')],
  ])('%s are refused', (_, files) => expect(readFolder(files, values)).rejects.toThrow("--set 'name={file}'"));
});
