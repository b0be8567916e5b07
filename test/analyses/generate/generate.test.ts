import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CsvWriter } from '../../../lib/analyses/generate/csv-writer.ts';
import { loadGenerators } from '../../../lib/analyses/catalog.ts';
import { permutation } from '../../../lib/analyses/generate/random.ts';
import { tickerNames } from '../../../lib/analyses/stocks/tickers.ts';
import { cli, folderWith, mrpipe, shell } from '../../support/run.ts';

let GENERATORS;
beforeAll(async () => (GENERATORS = await loadGenerators()));

const textOf = (name, rows, more = {}) =>
  Array.from(GENERATORS.get(name).write({ rows, seed: 1, shuffle: false, ...more }), (chunk) =>
    Buffer.from(chunk).toString(),
  ).join('');
const rowsOf = (...request) => parse(textOf(...request), { columns: true });
const distinct = (rows, column) => new Set(rows.map((row) => row[column]));

describe.each(['prices', 'companies', 'reviews', 'trips', 'zones'])('%s', (name) => {
  test.each([0, 1, 2, 333])('has exactly %i rows', (rows) => expect(rowsOf(name, rows)).toHaveLength(rows));

  test('follows from its seed', () => {
    expect(textOf(name, 50)).toBe(textOf(name, 50));
    expect(textOf(name, 50, { seed: 2 })).not.toBe(textOf(name, 50));
  });
});

test('prices are grouped by ticker, in order of date, with each close inside its range', () => {
  const rows = rowsOf('prices', 1000);
  const starts = rows.filter((row, i) => row.ticker !== rows[i - 1]?.ticker);
  expect(starts).toHaveLength(40);
  expect(distinct(rows, 'ticker').size).toBe(40);
  expect(rows.filter((row, i) => row.ticker === rows[i - 1]?.ticker && row.date <= rows[i - 1].date)).toEqual([]);
  expect(rows.filter(({ low, close, high }) => !(0 < +low && +low <= +close && +close <= +high))).toEqual([]);
});

test('shuffled prices are the same rows in another order', () => {
  const [grouped, shuffled] = [false, true].map((shuffle) => textOf('prices', 12_000, { shuffle }).split('\n'));
  const neighbours = shuffled.filter((line, i) => line.split(',')[0] === shuffled[i - 1]?.split(',')[0]);
  expect(neighbours.length).toBeLessThan(300);
  expect(shuffled.sort()).toEqual(grouped.sort());
});

test('companies list every ticker of the prices, and some share a name', () => {
  const companies = rowsOf('companies', 400);
  expect([...distinct(companies, 'ticker')]).toEqual(
    expect.arrayContaining([...distinct(rowsOf('prices', 5000), 'ticker')]),
  );
  expect(distinct(companies, 'name').size).toBeLessThan(380);
  expect(distinct(companies, 'sector')).toContain('N/A');
  expect(companies.some(({ name }) => name.includes(','))).toBe(true);
});

test('tickers stay distinct after the three-letter ones run out', () => {
  const tickerOf = tickerNames(1);
  expect(new Set(Array.from({ length: 36_000 }, (_, index) => tickerOf(index))).size).toBe(36_000);
});

test('variants of a product share their reviews', () => {
  const rows = rowsOf('reviews', 1500);
  expect(new Set(rows.map((row) => row.UserId + row.Text)).size).toBeLessThan(1400);
  expect([...distinct(rows, 'Score')].sort()).toEqual(['1', '2', '3', '4', '5']);
});

test('trips hold refunds and unrecorded payments', () => {
  const rows = rowsOf('trips', 2000);
  expect(rows.some((row) => row.fare_amount < 0)).toBe(true);
  expect(rows.some((row) => row.payment_type === '0' && row.passenger_count === '')).toBe(true);
});

test('a permutation takes every place once', () => {
  fc.assert(
    fc.property(fc.nat(300), fc.nat(), (size, seed) => {
      const places = [...Array(size).keys()];
      expect(places.map(permutation(size, seed)).sort((a, b) => a - b)).toEqual(places);
    }),
    { seed: 1 },
  );
});

test('numbers are written as JavaScript writes them', () => {
  const csv = new CsvWriter();
  fc.assert(
    fc.property(fc.integer({ min: -1e12, max: 1e12 }), fc.nat(6), (digits, decimals) => {
      const value = digits / 10 ** decimals;
      csv.fixed(value, decimals).trimmed(value, decimals).float(value).endRow();
      const [fixed, trimmed, float] = Buffer.from(csv.take()).toString().split(',');
      expect([fixed, trimmed]).toEqual([value.toFixed(decimals), String(value)]);
      expect(Math.fround(float)).toBe(Math.fround(value));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('--output holds what stdout would, and nothing is left beside it', () => {
  const cwd = folderWith();
  expect(mrpipe(['generate', 'prices', '--rows', '1.2k', '--seed', '7', '--output', 'p.csv'], { cwd }).status).toBe(0);
  expect(readdirSync(cwd)).toEqual(['p.csv']);
  expect(readFileSync(join(cwd, 'p.csv'), 'utf8')).toBe(textOf('prices', 1200, { seed: 7 }));
});

test('a reader that leaves early ends it quietly', () => {
  const { stdout, stderr } = shell(`"${process.execPath}" "${cli}" generate prices --rows 21m | head -1`);
  expect({ stdout, stderr }).toEqual({ stdout: 'ticker,open,close,adj_close,low,high,volume,date\n', stderr: '' });
});

test.each([
  [['price'], 2, 'Did you mean prices?'],
  [['prices', '--rows', '1.5'], 2, '--rows takes a whole number'],
  [['zones', '--shuffle'], 2, 'zones cannot be shuffled'],
  [['zones', '--output', 'missing/z.csv'], 1, 'cannot write missing/z.csv'],
])('generate %j is refused', (args, status, message) => {
  expect(mrpipe(['generate', ...args], { cwd: folderWith() })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
