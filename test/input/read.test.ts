import { appendFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { conversionJob } from '../../lib/input/convert.ts';
import { readFile } from '../../lib/input/read.ts';
import { periodOf } from '../../lib/base/calendar.ts';
import { built, execute, folderWith, mrpipe } from '../support/run.ts';
import {
  allSales,
  fileOf,
  gather,
  HEADER,
  layoutOf,
  read,
  readEveryWay,
  readInSplits,
  readPiped,
  sales,
} from './support.ts';

const row = (shop, note = 'n') => `${shop},${note},1.5,2,2020-01-31`;
const lines = (...all) => `${all.flat().join('\n')}\n`;
const shops = ({ rows }) => rows.map(([shop]) => shop);

describe('rejects', () => {
  test('have their line, column, reason and text', async () => {
    const content = lines(
      HEADER,
      row('A', '"two\nlines"'),
      '',
      'B,n,0,2,2020-01-31',
      'C,n,1.5,2',
      row('D', 'a,b'),
      row('E'),
    );
    const result = await readEveryWay(content);
    expect(result).toMatchObject({ count: 5, lines: 8, filtered: 0 });
    expect(result.rejects).toEqual([
      { line: 5, column: 'price', reason: 'not above 0', text: 'B,n,0,2,2020-01-31' },
      { line: 6, column: null, reason: '4 cells, where a row needs 5', text: 'C,n,1.5,2' },
      { line: 7, column: null, reason: '6 cells, where a row has 5', text: row('D', 'a,b') },
    ]);
  });

  test('come after the period', async () => {
    const result = await read(lines(HEADER, 'A,n,bad,2,2019-12-31', 'B,n,bad,2,bad', row('C')), {
      period: periodOf('2020'),
    });
    expect(result).toMatchObject({ count: 3, filtered: 1, rejects: [{ line: 3, column: 'day' }] });
  });

  test('ignore a column that is not needed', async () => {
    expect(await read(lines(HEADER, 'A,n,bad,2,bad'), { selection: sales.select(['shop', 'units']) })).toMatchObject({
      rows: [['A', 2]],
      rejects: [],
    });
  });
});

describe('quotes', () => {
  test('may hold rows, far past the head', async () => {
    const note = `start\r\n${row('X')}\n${HEADER}\nend`;
    const result = await readEveryWay(lines(HEADER, Array(4000).fill(row('A')), row('B', `"${note}"`), row('C')));
    expect(result.rows.slice(4000).map((cells) => cells.slice(0, 2))).toEqual([
      ['B', note],
      ['C', 'n'],
    ]);
  });

  test.each([
    ['never closed', [row('B'), row('C')]],
    ['followed by a quoted cell', [row('B', '"x, y"'), row('C', '""')]],
    ['closed by chance in another column', [row('B'), 'C,n,1.5,2",2020-01-31']],
  ])('one that is %s costs one row', async (_, later) => {
    const result = await readEveryWay(lines(HEADER, row('A', '"open'), later), { selection: sales.select(['shop']) });
    expect(shops(result)).toEqual(['B', 'C']);
    expect(result.rejects).toEqual([
      { line: 2, column: null, reason: 'a quote is never closed', text: row('A', '"open') },
    ]);
  });

  test('one that is open for more than 16 MB costs one row', async () => {
    const filler = Array(18).fill(row('B', 'x'.repeat(2 ** 20)));
    const result = await read(lines(HEADER, row('A', '"open'), filler, row('C', '5"')), {
      selection: sales.select(['shop']),
    });
    expect([result.rows.length, result.rejects.length]).toEqual([19, 1]);
  });

  test('out of place are text', async () => {
    expect(shops(await readEveryWay(lines(HEADER, row('5" disk'), row('"Big" Al'), row(' "a, b" '))))).toEqual([
      '5" disk',
      '"Big" Al',
      'a, b',
    ]);
  });
});

test('every split size gives each line to one split', async () => {
  const content = `\ufeffSales\r\n${HEADER}\r${row('A')}\r\n\r\n${row('é')}\n\rbad\r${row('C')}`;
  const whole = await read(content);
  expect([shops(whole), whole.rejects[0].line]).toEqual([['A', 'é', 'C'], 7]);
  for (let size = 1; size < 40; size++) expect(await readInSplits(content, size)).toEqual(whole);
});

describe('compressed files', () => {
  const gzip = Buffer.concat([gzipSync(lines(HEADER, row('A'))), gzipSync(lines(row('B')))]);
  // Two members, made by bzip2 from the same lines.
  const bzip2 = Buffer.from(
    'QlpoOTFBWSZTWQUnpLgAABVdgAAQAAd6ACAALmHeICAAMUGjRoMgNCKepsgj00anqPKTVusfJ6wZuFUFSyAiSqznD6jw5GKTR8IXZz+LuSKcKEgCk9JcAEJaaDkxQVkmU1lHuXOrAAAJ3QAAEAAHegAQAAABIAAiJ6mI21CAaaaLHg7icRThKgnRdyRThQkEe5c6sA==',
    'base64',
  );
  const flipped = (bytes, place) =>
    Buffer.from(bytes).fill(bytes.at(place) ^ 1, bytes.length + place, bytes.length + place + 1);

  test.each([
    ['gzip', gzip],
    ['padded gzip', Buffer.concat([gzip, Buffer.alloc(512)])],
    ['bzip2', bzip2],
  ])('%s may have several members', async (_, content) => {
    expect(shops(await readEveryWay(content))).toEqual(['A', 'B']);
  });

  test.each([
    ['cut gzip', gzip.subarray(0, -5)],
    ['corrupt gzip', flipped(gzip, -6)],
    ['gzip with a hole', Buffer.concat([gzip, Buffer.alloc(4), gzip])],
    ['cut bzip2', bzip2.subarray(0, -5)],
    ['corrupt bzip2', flipped(bzip2, -15)],
  ])('%s fails by name', async (_, content) => {
    await expect(read(content)).rejects.toThrow(/data\.csv is cut short or corrupt/);
    await expect(readPiped(content, 10)).rejects.toThrow(/data\.csv is cut short or corrupt/);
  });
});

test('a pipe that must be sniffed past what memory keeps is still read whole', async () => {
  const long = Array(18).fill(`A,${'x'.repeat(2 ** 20)},1,2,01/02/2020`);
  const result = await readPiped(lines(HEADER, long, 'B,n,1,2,13/02/2020', long[0]), 2 ** 16, {
    selection: sales.select(['shop', 'day']),
  });
  expect(shops(result).join('')).toBe(`${'A'.repeat(18)}BA`);
});

test('a file that is cut during the run fails', async () => {
  const content = lines(HEADER, row('A'), row('B'));
  const layout = await layoutOf(content);
  const file = fileOf(content);
  truncateSync(file.path, 40);
  await expect(
    gather([(reading) => readFile({ ...file, layout, start: 0, length: file.size }, reading)]),
  ).rejects.toThrow(/data\.csv got shorter/);
});

describe('the record limit', () => {
  const lineOf = (length) => row('A', 'x'.repeat(length - row('A', '').length));
  const selection = sales.select(['shop']);

  test('is 16 MB exactly', async () => {
    expect(shops(await read(lines(HEADER, lineOf(2 ** 24)), { selection }))).toEqual(['A']);
    await expect(read(lines(HEADER, lineOf(2 ** 24 + 1)), { selection })).rejects.toThrow(/longer than 16 MB/);
  });

  test('stops a line of 300 MB under a heap cap', () => {
    const cwd = folderWith({ 'prices.csv': lines(Array(5000).fill('A,1,1,1,1,1,1,2010-01-04')) });
    // A hole reads as zeros, and takes no room.
    truncateSync(join(cwd, 'prices.csv'), 300e6);
    appendFileSync(join(cwd, 'prices.csv'), '\n');
    const { status, stdout, stderr } = mrpipe(['run', 'stocks/top-growth', 'prices.csv'], {
      cwd,
      env: { NODE_OPTIONS: '--max-old-space-size=64' },
    });
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain('prices.csv has a line longer than 16 MB');
  });
});

test('the convert script takes its files from stdin, or one a task from a list', async () => {
  const content = Buffer.from(`\ufeff${lines(HEADER, row('é', '"a\nb"'))}`, 'utf16le');
  const job = conversionJob({ ...fileOf(content), layout: await layoutOf(content) }, allSales);
  const converted = lines(HEADER, `\x1e"${row('é', '"a\\nb"')}`, '');
  const script = built('mappers/input/convert');
  expect(execute(script, [], { input: `0\t${job}\n` })).toMatchObject({ status: 0, stdout: converted });
  const tagged = execute(script, [], { input: `t\t${job}\n`, env: { MRPIPE_TASK_TAGGED_LINES: '1' } });
  expect(tagged.stdout).toBe(converted.replace(/.*\n/g, 't\t$&'));
  const cwd = folderWith({ list: lines('unread', job) });
  expect(execute(script, ['list'], { cwd, input: '', env: { mapreduce_task_partition: '1' } })).toMatchObject({
    status: 0,
    stdout: converted,
  });
});
