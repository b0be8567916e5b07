import fc from 'fast-check';
import { zipSync } from 'fflate';
import { gzipSync } from 'node:zlib';
import { reviews } from '../../lib/analyses/reviews/datasets.ts';
import { series } from '../../lib/analyses/series/datasets.ts';
import { companies, prices } from '../../lib/analyses/stocks/datasets.ts';
import { ALL_TIME } from '../../lib/base/calendar.ts';
import { cellReader, Problem } from '../../lib/input/cells/cell.ts';
import { dataset, field, LINES } from '../../lib/input/dataset.ts';
import { firstParts } from '../../lib/input/folders/parts.ts';
import { readFile } from '../../lib/input/read.ts';
import { fuzzing } from '../support/fuzz.ts';
import { parquetBytes } from './parquet/support.ts';
import { at, fileOf, layoutOf, read, readEveryWay, readFolder } from './support.ts';

const closes = prices.select(['ticker', 'close', 'date'], { period: 'date' });
const firms = companies.select(['ticker', 'name']);
const scores = reviews.select(['UserId', 'ProductId', 'Score', 'Time']);
const values = series.select(['name', 'date', 'value']);
const DAY = at('2024-01-31');

async function rowsOf(content, selection, overrides = {}) {
  const { rows, rejects } = await readEveryWay(content, { selection, overrides });
  expect(rejects).toEqual([]);
  return rows;
}

async function rowsIn(files, selection, overrides = {}) {
  const { rows, rejects } = await readFolder(files, selection, overrides);
  expect(rejects).toEqual([]);
  return rows;
}

describe('prices', () => {
  test.each([
    ['Stooq', '<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>,<VOL>\nAB,D,20240131,000000,1200.5,7'],
    ['NSE until 2024', 'SYMBOL,CLOSE,LAST,PREVCLOSE,TIMESTAMP,\nAB,1200.5,1,2,31-JAN-2024,'],
    ['NSE since', 'TradDt,BizDt,TckrSymb,ClsPric,LastPric\n2024-01-31,2024-01-30,AB,1200.5,1'],
    ['Kaggle', 'date,close,Name\n2024-01-31,1200.5,AB'],
    ['a name beside a symbol', 'Name,Symbol,Date,Price,Close\nAb Ltd,AB,2024-01-31,3,1200.5'],
    ['yfinance', 'Price,Close,High\nTicker,AB,AB\nDate,,\n2024-01-31,1200.5,1'],
    ['columns of blanks', '  ticker   close\tdate\n  "AB"  1200.5   2024-01-31 '],
    ['Hive', 'AB\x01\\N\x011200.5\x01\\N\x011\x011\x011\x012024-01-31'],
    ['single quotes', "'ticker','close','date'\n'AB',1200.5,'2024-01-31'"],
    ['a broken bar', 'ticker¦close¦date\n="AB"¦$1.2005K¦2024-01-31'],
  ])('from %s need no flag', async (_, content) => {
    expect(await rowsOf(content, closes)).toEqual([['AB', 1200.5, DAY]]);
  });

  test.each([
    ['Nasdaq', 'Date, Close/Last, Volume\n01/31/2024, $1200.50, 7'],
    ['investing.com', '\ufeff"Date","Price","Vol.","Change %"\n"01/31/2024","1,200.50","8.1M","1%"'],
    ['yfinance with its index reset', 'Date,Close,High,Low\n,AB,AB,AB\n2024-01-31,1200.5,1,1'],
  ])('from %s are refused with the flag that reads them', async (_, content) => {
    await expect(rowsIn({ 'ab.csv': content }, closes)).rejects.toThrow(
      /lacks the prices column ticker.* --set 'ticker=\{file\}'$/,
    );
    expect(await rowsIn({ 'ab.csv.gz': gzipSync(content) }, closes, { set: { ticker: '{file}' } })).toEqual([
      ['AB', 1200.5, DAY],
    ]);
  });

  test.each([
    'Price,Close,Close,High,High\nTicker,AB,CD,AB,CD\nDate,,,,\n2024-01-30,1,,9,\n2024-01-31,2,3,9,9',
    'Ticker,AB,AB,CD,CD\nPrice,High,Close,High,Close\nDate,,,,\n2024-01-30,9,1,,\n2024-01-31,9,2,9,3',
  ])('of several tickers from yfinance are a row for each that has values', async (content) => {
    expect(await rowsOf(content, closes)).toEqual([
      ['AB', 1, DAY - 86400],
      ['AB', 2, DAY],
      ['CD', 3, DAY],
    ]);
    await expect(layoutOf(content, { selection: closes, overrides: { set: { ticker: 'X' } } })).rejects.toThrow(
      'leave out --set',
    );
  });

  test('with the year first are never taken for one day in many years', async () => {
    const content = (days) => `ticker,close,date\n${days.map((day) => `AB,1,${day}`).join('\n')}`;
    const days = content(['24/01/29', '24/01/30', '24/01/31']);
    await expect(layoutOf(days, { selection: closes })).rejects.toThrow(/--date-order year-first$/);
    expect((await rowsOf(days, closes, { dateOrder: 'year-first' }))[2][2]).toBe(DAY);
    expect((await rowsOf(content(['31/01/22', '31/01/23', '31/01/24']), closes))[2][2]).toBe(DAY);
  });
});

describe('reviews', () => {
  test.each([
    `{"reviewerID":"U","asin":"P","overall":4.0,"reviewTime":"01 31, 2024","unixReviewTime":${DAY}}`,
    `{"rating":4.0,"asin":"P","parent_asin":"Q","user_id":"U","timestamp":${DAY}999}`,
    `{"rating":4,"item":{"id":"P"},"user":{"id":"U"},"timestamp":${DAY}999999999}`,
    'customer_id\tproduct_id\tproduct_parent\tstar_rating\treview_body\treview_date\nU\tP\t1\t4\t"Best\t2024-01-31',
    'UserId,ProductId,overall,Score,Time\nU,P,1,4,20240131',
  ])('%s needs no flag', async (content) => {
    expect(await rowsOf(content, scores)).toEqual([['U', 'P', 4, DAY]]);
  });

  test('two columns that could be one field are a doubt', async () => {
    const content = `reviewerID,asin,overall,star_rating,Time\nU,P,1,4,${DAY}`;
    await expect(layoutOf(content, { selection: scores })).rejects.toThrow(
      /overall and star_rating.*--column Score=overall$/,
    );
    expect(await rowsOf(`${content}\n${content}`, scores, { column: { Score: 'Star Rating' } })).toEqual(
      Array(2).fill(['U', 'P', 4, DAY]),
    );
  });

  test('with no header go by positions, which the refusal guesses', async () => {
    const content = `P,U,4.0,${DAY}`;
    await expect(layoutOf(content, { selection: scores })).rejects.toThrow(/--column Score=3 --column Time=4$/);
    expect(await rowsOf(content, scores, { column: { ProductId: '1', UserId: '2', Score: '3', Time: '4' } })).toEqual([
      ['U', 'P', 4, DAY],
    ]);
  });
});

describe('text', () => {
  const body = 'AB,NYSE,Ab Works,Energy,Oil\nCD,NYSE,Cd Foods,Staples,Bread\nEF,LSE,Ef Bank,Finance,Banks';

  test.each(['Kennung,Platz,Firma,Bereich,Branche', 'CODIGO,BOLSA,EMPRESA,RAMO,ACTIVIDAD'])(
    'under %s is not read by position',
    async (header) => {
      await expect(layoutOf(`${header}\n${body}`, { selection: firms })).rejects.toThrow(
        /is clearly ticker or name.*--column FIELD=/,
      );
      expect(await rowsOf(body, firms)).toHaveLength(3);
    },
  );

  test.each([
    ['Spark', 'ticker,name\nAB,"The \\"A\\", \\\\ B"\nCD,C:\\temp', ['The "A", \\ B', 'C:\\temp']],
    ['MySQL', 'ticker\tname\tsector\nAB\t"A\\\tB\\\nC\t\\N\nCD\tC:\\\\temp\t\\N', ['"A\tB\nC', 'C:\\temp']],
    ['a person', "ticker,name\nAB,'t Huis\nCD,Drillers'", ["'t Huis", "Drillers'"]],
  ])('from %s keeps its quotes and backslashes', async (_, content, names) => {
    expect((await rowsOf(content, firms)).map(([, name]) => name)).toEqual(names);
  });

  test('a backslash before a quote is a reject where the head gave no sign of it', async () => {
    const { rejects } = await read('ticker,name\nAB,"12\\" Pipe"', {
      selection: firms,
      overrides: { quoting: 'double' },
    });
    expect(rejects).toMatchObject([{ line: 2, reason: expect.stringContaining('--quoting') }]);
  });

  test('any cells come back from single quotes and from backslashes', async () => {
    const cell = fc.array(fc.constantFrom(...'x,"\'\\\n\t é~'), { maxLength: 6 }).map((chars) => `<${chars.join('')}>`);
    const writers = {
      single: (text) => `'${text.replaceAll("'", "''")}'`,
      backslash: (text) => `"${text.replace(/["\\]/g, '\\$&')}"`,
    };
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(cell, cell), { minLength: 1 }),
        fc.constantFrom('single', 'backslash'),
        fc.constantFrom(',', '~'),
        async (rows, quoting, delimiter) => {
          const content = [['a', 'b'], ...rows].map((row) => row.map(writers[quoting]).join(delimiter)).join('\n');
          const selection = dataset({ name: 'pairs', fields: { a: field.text(), b: field.text() } }).select(['a', 'b']);
          expect(await rowsOf(content, selection, { quoting, delimiter })).toEqual(rows);
        },
      ),
      fuzzing(30),
    );
  });

  test.each([
    ['shift_jis', '835c8389837c815b8367', 'ソラポート'],
    ['windows-1250', '5a616bb3616479', 'Zakłady'],
    ['windows-1250', '44766ff8e16b', 'Dvořák'],
    ['koi8-r', 'f2cfd3cec5c6d4d8', 'Роснефть'],
  ])('in %s is refused with that name, and read with it', async (encoding, hex, name) => {
    const content = Buffer.concat([Buffer.from('ticker,name\nAB,'), Buffer.from(hex, 'hex'), Buffer.from('\n')]);
    await expect(layoutOf(content, { selection: firms })).rejects.toThrow(new RegExp(`--encoding ${encoding}$`));
    expect(await rowsOf(content, firms, { encoding })).toEqual([['AB', name]]);
  });
});

test.each([
  ['(1.50)', -1.5],
  ['($1,234.50)', -1234.5],
  ['$ (2)', -2],
  ['-$0.75', -0.75],
  ['$-3', -3],
  ['7.10 €', 7.1],
  ['1.005K', 1005],
  ['−8.2M', -8200000],
  ['4.1B', 4100000000],
  ['#n/a', NaN],
  ['None', NaN],
  ['\\N', NaN],
  ['.', NaN],
])('the cell %s is the number %d', (cell, value) => {
  expect(cellReader(field.number({ allowEmpty: true }), { decimal: 'point', null: ['.'] })(cell)).toBe(value);
});

test.each(['$', '$$1', '(-1)', '--1', '1KK', '5m', '1e3K', '(1'])('the cell %s is no number', (cell) => {
  expect(cellReader(field.number(), { decimal: 'point' })(cell)).toBeInstanceOf(Problem);
});

test('an integer past 2^53 is rejected, a bigint is exact, and a number may stand for nothing', async () => {
  const ids = dataset({
    name: 'ids',
    fields: { small: field.integer({ allowEmpty: true }), big: field.bigint({ allowEmpty: true }) },
  });
  const content = 'small,big\n9007199254740991,9007199254740993\n9007199254740992,1\n-999,-999\n1,1.23457E+18';
  const { rows, rejects } = await readEveryWay(content, {
    selection: ids.select(['small', 'big']),
    overrides: { null: ['-999'] },
  });
  expect(rows).toEqual([
    [9007199254740991, 9007199254740993n],
    [NaN, null],
  ]);
  expect(rejects.map(({ column }) => column)).toEqual(['small', 'big']);
});

describe('a folder', () => {
  test('gives a column by its name, to text with or without a header, to JSON and to Parquet', async () => {
    const files = {
      'ticker=A%2FB/year=2024/a.csv': 'date,close\n2024-01-31,1',
      'ticker=C/000000_0': '9\x012\x019\x019\x019\x019\x012024-01-31',
      'ticker=D/date=2024-01-31/a.json': '{"close":3}',
      'ticker=E/date=2024-01-31/a.parquet': parquetBytes([{ name: 'close', type: 'DOUBLE', data: [4] }]),
      'ticker=F/own.csv': 'ticker,date,close\nG,2024-01-31,5',
    };
    expect(await rowsIn(files, closes)).toEqual(['A/B', 'C', 'D', 'E', 'G'].map((ticker, i) => [ticker, i + 1, DAY]));
  });

  test('lends the header of its first part to the others, and to no other file', async () => {
    const row = 'AB,1,2,3,4,5,6,2024-01-31';
    const files = {
      'other.csv': row,
      'part-00000': `ticker,open,high,low,close,adj_close,volume,date\n${row}`,
      'part-00001.gz': gzipSync(row),
    };
    expect((await rowsIn(files, closes)).map(([, close]) => close)).toEqual([2, 4, 4]);
    const names = [
      '000000_0',
      '000001_0',
      'xaa',
      'xab',
      'baa.csv',
      'bac.csv',
      'p-2017.csv',
      'p-2018.csv',
      'd1.csv',
      'd2.csv',
    ];
    expect(Object.fromEntries(firstParts(names))).toEqual({ '000001_0': '000000_0', xab: 'xaa', 'd2.csv': 'd1.csv' });
  });

  test('of one thing a file is no grid, but a grid that is cut by date is', async () => {
    const yahoo = (day) => `Date,Open,High,Low,Close\n2024-01-${day},1,2,1,2`;
    await expect(rowsIn({ 'a.csv': yahoo(30), 'b.csv': yahoo(31) }, values)).rejects.toThrow(
      /--set 'name=\{file\}' --column value=Close$/,
    );
    await expect(
      rowsIn({ 'a.csv': 'Date,rain\n2024-01-31,1', 'b.csv': 'Date,rain\n2024-01-31,2' }, values),
    ).rejects.toThrow('value=rain');
    expect(
      await rowsIn({ 'a.csv': 'Date,LOW,AB\n2024-01-30,1,2', 'b.csv': 'Date,LOW,AB\n2024-01-31,1,2' }, values),
    ).toHaveLength(4);
  });

  test('that holds a result is read by name with its escapes undone, unless it is no longer whole', async () => {
    const part = 'name\tticker\nC:\\\\t\\tx\t\\\\N\n';
    const manifest = (bytes) =>
      JSON.stringify({ formatVersion: 1, job: 'j', columns: [{ name: 'name' }, { name: 'ticker' }], size: { bytes } });
    const files = { 'part-00000': part, '_manifest.json': manifest(part.length) };
    expect(await rowsIn(files, firms)).toEqual([
      ['TICKER', 'name'],
      ['\\N', 'C:\\t\tx'],
    ]);
    await expect(rowsIn({ ...files, '_manifest.json': manifest(99) }, firms)).rejects.toThrow('its manifest says 99');
  });
});

describe('a zip', () => {
  const zipOf = (files, level) =>
    Buffer.from(
      zipSync(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes)])), { level }),
    );
  const files = {
    'README.txt': 'Prices.',
    '__MACOSX/._ab.csv': '\0\x05',
    'in/ab.csv': 'date;close\n2024-01-31;1,5\n2024-01-31;x',
    'in/cd.json.gz': gzipSync('{"date":"2024-01-31","close":2}'),
    'in/ef.parquet': parquetBytes([
      { name: 'close', type: 'DOUBLE', data: [3] },
      { name: 'date', type: 'INT64', data: [BigInt(DAY * 1000)] },
    ]),
  };
  const options = { selection: closes, overrides: { set: { ticker: '{file}' } } };

  test('is read a member at a time, each in its own layout', async () => {
    expect(await readEveryWay(zipOf(files, 6), options)).toMatchObject({
      rows: [
        ['AB', 1.5, DAY],
        ['CD', 2, DAY],
        ['EF', 3, DAY],
      ],
      rejects: [{ line: 3, text: 'in/ab.csv:3: 2024-01-31;x' }],
    });
  });

  test('fails its checksum when a digit changes', async () => {
    const bytes = zipOf(files, 0);
    bytes.write('7', bytes.indexOf('1,5'));
    await expect(read(bytes, options)).rejects.toThrow('in/ab.csv fails its checksum');
  });
});

test('a wide Parquet file is a grid', async () => {
  const dates = { name: 'Date', type: 'INT32', converted_type: 'DATE', data: [new Date(DAY * 1000)] };
  const bytes = parquetBytes([
    { name: 'AB', type: 'DOUBLE', data: [1.5] },
    { name: 'CD', type: 'DOUBLE', data: [null] },
    dates,
  ]);
  expect(await rowsOf(bytes, values)).toEqual([
    ['AB', DAY, 1.5],
    ['CD', DAY, NaN],
  ]);
});

test.each([
  ['UTF-16', Buffer.from('\ufeffcafé\r\n\r\nb\rc', 'utf16le')],
  ['Windows-1252', Buffer.from('café\n\nb\nc\n', 'latin1')],
  ['gzip', gzipSync('\ufeffcafé\n\nb\r\nc')],
  ['zip', Buffer.from(zipSync({ a: Buffer.from('café\n\nb'), b: Buffer.from('c') }))],
])('plain lines in %s are their text', async (_, content) => {
  expect((await rowsOf(content, LINES)).map((letters) => letters.join(''))).toEqual(['café', '', 'b', 'c']);
});

test.each([
  [
    'CSV',
    'ticker,close,date\nA,1,2023-01-01\n"B\n",1,2024-01-31\n\nC,x,2024-01-31\nD,1,2023-01-01\nE,1,2024-01-31',
    [3, 8],
  ],
  ['JSON', '{"ticker":"A","close":1,"date":"2023-01-01"}\n\n{"ticker":"B","close":1,"date":"2024-01-31"}', [3]],
])('a batch of %s says which line each row is on', async (_, content, expected) => {
  const [lines, tally] = [[], { lines: 0, rows: 0, filtered: 0, reject() {} }];
  const reading = { selection: closes, period: { ...ALL_TIME, from: DAY }, overrides: {}, tally };
  for await (const batch of readFile(fileOf(content), reading)) batch.forEach(() => lines.push(batch.line));
  expect(lines).toEqual(expected);
});
