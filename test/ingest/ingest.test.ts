import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { folderWith, mrpipe, root } from '../support/run.ts';

const lines = (...all) => `${all.join('\n')}\n`;
const contentOf = (...path) => readFileSync(join(...path), 'utf8');
const PRICES = {
  'a.csv': lines(
    'Date;Ticker;Close;Low;High;Volume;Open',
    '13.01.2016;aa;1,5;1,0;2;1000;1',
    '14.01.2016;aa;3;2.5;4;3000;1',
    '15.01.2016;aa;0;1;2;1;1',
    '15.01.2015;aa;bad;1;2;1;1',
    'torn',
  ),
  'b.gz': gzipSync(
    Buffer.from(`\ufeff${lines('"B\nB",1,2,2,1,3,10,1/13/2016', '"B\nB",1,5,5,1,6,20,1/14/2016')}`, 'utf16le'),
  ),
};
const LENIENT = ['--max-rejects', '100%'];

describe('messy prices', () => {
  const cwd = folderWith(PRICES);
  let ingested;
  beforeAll(() => {
    ingested = mrpipe(['ingest', 'prices', 'a.csv', 'b.gz', '--output', 'clean', '--from', '2016', ...LENIENT], {
      cwd,
    });
  });

  test('become one plain file, with a record a line', () => {
    expect(ingested).toMatchObject({ status: 0, stdout: '' });
    expect(ingested.stderr).toContain('prices: 7 rows read, 1 filtered, 3 rejected');
    expect(ingested.stderr).toContain('not every file has them: adj_close');
    expect(readdirSync(join(cwd, 'clean')).sort()).toEqual([
      '_SUCCESS',
      '_manifest.json',
      '_rejects.jsonl',
      'part-00000.csv',
    ]);
    expect(contentOf(cwd, 'clean/part-00000.csv').split('\n').sort()).toEqual([
      '',
      '\x1e""B\\nB",1,2,1,3,10,2016-01-13',
      '\x1e""B\\nB",1,5,1,6,20,2016-01-14',
      'AA,1,1.5,1,2,1000,2016-01-13',
      'AA,1,3,?2.5,4,3000,2016-01-14',
      'ticker,open,close,low,high,volume,date',
    ]);
  });

  test('have their rejects beside them', () => {
    const rejects = contentOf(cwd, 'clean/_rejects.jsonl').trim().split('\n').map(JSON.parse);
    expect(rejects.map(({ file, line, column }) => [file, line, column])).toEqual([
      ['a.csv', 3, 'low'],
      ['a.csv', 4, 'close'],
      ['a.csv', 6, null],
    ]);
    expect(JSON.parse(contentOf(cwd, 'clean/_manifest.json'))).toMatchObject({
      formatVersion: 1,
      dataset: 'prices',
      rows: { read: 7, filtered: 1, rejected: 3, salvaged: 1, written: 4 },
    });
  });

  test.each([
    [
      'needs the bad cell',
      'stocks/top-growth',
      [],
      '1\tB\\nB\t150\t1.0000\t6.0000\t15.0000\n2\tAA\t0\t1.0000\t2.0000\t1000.0000\n',
    ],
    ['does not', 'stocks/sector-trends', ['companies=c.csv'], 'N/A\t2016\t4030\t128\t5.7500\n'],
  ])('give a job that %s the same result as the originals', (_, job, more, expected) => {
    writeFileSync(join(cwd, 'c.csv'), 'ticker,name,sector\n');
    const run = (...files) => mrpipe(['run', job, ...files, ...more, '--from', '2016', ...LENIENT], { cwd }).stdout;
    expect([run('a.csv', 'b.gz'), run('clean', '--split-size', '100')]).toEqual([expected, expected]);
  });
});

test('keeps the chosen columns, and a trip with either of its times in the period', () => {
  const input = lines(
    'lpep_pickup_datetime,lpep_dropoff_datetime,Fare_Amt,tip_amount',
    '01/31/2020 11:55:00 PM,02/01/2020 12:05:00 AM,1e1,x',
    '01/31/2020 01:00:00 PM,01/31/2020 01:05:00 PM,5,x',
  );
  const cwd = folderWith();
  const columns = 'fare_amount,Pickup Datetime,dropoff_datetime';
  expect(
    mrpipe(['ingest', 'trips', '-', '--output', 'out', '--columns', columns, '--from', '2020-02'], { cwd, input })
      .status,
  ).toBe(0);
  expect(contentOf(cwd, 'out/part-00000.csv')).toBe(
    lines('fare_amount,pickup_datetime,dropoff_datetime', '10,2020-01-31 23:55:00,2020-02-01 00:05:00'),
  );
});

test('makes a wide file long', () => {
  const cwd = folderWith({ 'wide.csv': lines('Date,A,B', '2020-01-31,1,') });
  expect(mrpipe(['ingest', 'series', 'wide.csv', '--output', 'out'], { cwd }).status).toBe(0);
  expect(contentOf(cwd, 'out/part-00000.csv')).toBe(lines('name,date,value', 'A,2020-01-31,1', 'B,2020-01-31,'));
});

test.each([
  [['prices', 'a.csv'], 1, /past the budget of 1%/],
  [['prices', 'a.csv', '--strict'], 1, /a\.csv, line 3, column low/],
  [['prices', 'a.csv', '--columns', 'adj_close'], 1, /a\.csv lacks the prices column adj_close/],
  [['prices', 'a.csv', '--columns', 'clsoe'], 2, /Did you mean close\?/],
  [['price', 'a.csv'], 2, /Did you mean prices\?/],
  [['companies', 'c.csv', '--from', '2016'], 2, /companies has no dates/],
])('%j fails and leaves nothing', (args, status, message) => {
  const cwd = folderWith({ 'a.csv': PRICES['a.csv'], 'c.csv': 'ticker,name\n' });
  expect(mrpipe(['ingest', ...args, '--output', 'out'], { cwd })).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(cwd).sort()).toEqual(['a.csv', 'c.csv']);
});

describe('a folder of format version 1', () => {
  const copy = () => {
    const cwd = folderWith(PRICES);
    cpSync(join(root, 'test/fixtures/format-1/ingested'), join(cwd, 'kept'), { recursive: true });
    return cwd;
  };
  const replace = (cwd, ...flags) => mrpipe(['ingest', 'prices', 'b.gz', '--output', 'kept', ...flags], { cwd });

  test('is read', () => {
    const { stdout, stderr } = mrpipe(['run', 'stocks/top-growth', 'kept', ...LENIENT], { cwd: copy() });
    expect(stdout).toBe('1\tB\\nB\t150\t1.0000\t6.0000\t15.0000\n2\tAA\t0\t1.0000\t2.0000\t1000.0000\n');
    expect(stderr).toContain('4 rows read, 0 filtered, 1 rejected');
  });

  test('is replaced only with --overwrite', () => {
    const cwd = copy();
    expect(replace(cwd).stderr).toContain('--overwrite');
    expect(replace(cwd, '--overwrite').status).toBe(0);
    expect(existsSync(join(cwd, 'kept/_rejects.jsonl'))).toBe(false);
  });

  test('marked as newer is neither read nor replaced', () => {
    const cwd = copy();
    writeFileSync(join(cwd, 'kept/_manifest.json'), '{"formatVersion": 2}');
    const refusal = { status: 1, stderr: expect.stringMatching(/kept has format version 2.*Upgrade mrpipe/) };
    expect(mrpipe(['run', 'stocks/top-growth', 'kept'], { cwd })).toMatchObject(refusal);
    expect(replace(cwd, '--overwrite')).toMatchObject(refusal);
  });
});
