import { DAY, dayOf, timeOf } from '../../base/calendar.ts';
import type { Generator } from '../family.ts';
import { CsvWriter } from '../generate/csv-writer.ts';
import { hash, noise, permutation, Random } from '../generate/random.ts';
import { tickerNames } from './tickers.ts';

/** Every row follows from its ticker and day alone, so a shuffled file holds the same rows and needs no memory. */
export const prices: Generator = {
  summary: 'daily stock prices from 1970 to 2018, grouped by ticker',
  defaultRows: 100_000,
  canShuffle: true,
  *write({ rows, seed, shuffle }) {
    const dates = weekdaysBack(timeOf(2018, 8, 24), timeOf(1970, 1, 2));
    const stocks = listStocks(rows, seed, dates.length);
    const shuffled = permutation(rows, seed);
    const csv = new CsvWriter('ticker,open,close,adj_close,low,high,volume,date');
    let stock = stocks[0];
    for (let i = 0; i < rows; i++) {
      const row = shuffle ? shuffled(i) : i;
      if (row < stock.firstRow || row >= stock.endRow) stock = stockAt(stocks, row);
      const age = Math.floor(((stock.endRow - 1 - row) * stock.days) / (stock.endRow - stock.firstRow));
      writeDay(csv, stock, age, dates[age]);
      if (csv.isFull) yield csv.take();
    }
    yield csv.take();
  },
};

interface Stock {
  ticker: string;
  key: number;
  /** Weekdays since it was listed. */
  days: number;
  firstRow: number;
  endRow: number;
  lastPrice: number;
  dailyGrowth: number;
  dailyDividend: number;
  volatility: number;
  volume: number;
}

const SHORTEST_LISTING = 120;
// Most listings are recent. This power gives Kaggle's mean of 3,700 rows a ticker.
const RECENCY = 2.53;

function listStocks(rows: number, seed: number, allDays: number): Stock[] {
  const tickerOf = tickerNames(seed);
  // A small file keeps enough tickers and years to be worth a run, and skips days instead.
  const fewestStocks = Math.min(200, Math.ceil(rows / 25));
  const random = new Random(seed);
  const stocks: Stock[] = [];
  let total = 0;
  while (total < rows || stocks.length < fewestStocks) {
    const days = Math.round(SHORTEST_LISTING + (allDays - SHORTEST_LISTING) * random.next() ** RECENCY);
    stocks.push({
      ticker: tickerOf(stocks.length),
      key: random.below(2 ** 30),
      days,
      firstRow: total,
      endRow: (total += days),
      lastPrice: Math.exp(3.2 + random.normal()),
      dailyGrowth: (0.04 + 0.05 * random.normal()) / 261,
      dailyDividend: random.chance(0.6) ? (0.05 * random.next()) / 261 : 0,
      volatility: 0.4 + random.next(),
      volume: Math.exp(12 + 1.6 * random.normal()),
    });
  }
  for (const stock of stocks) {
    stock.firstRow = Math.round((stock.firstRow / total) * rows);
    stock.endRow = Math.round((stock.endRow / total) * rows);
  }
  return stocks;
}

function stockAt(stocks: Stock[], row: number): Stock {
  let [low, high] = [0, stocks.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (row < stocks[middle].endRow) high = middle;
    else low = middle + 1;
  }
  return stocks[low];
}

function writeDay(csv: CsvWriter, stock: Stock, age: number, date: string): void {
  const { key, volatility } = stock;
  const wander = 1.6 * wave(key, age / 1500) + 0.7 * wave(key + 1, age / 190) + 0.2 * wave(key + 2, age / 17);
  const level = stock.lastPrice * Math.exp(volatility * wander - stock.dailyGrowth * age);
  const today = hash(key + 3, age);
  const swing = 0.04 * volatility * level;
  const open = quoted(level + swing * (noise(today, 0) - 0.5));
  const close = quoted(level + swing * (noise(today, 1) - 0.5));
  const low = quoted(Math.min(open, close) - swing * noise(today, 2) * 0.4);
  const high = quoted(Math.max(open, close) + swing * noise(today, 3) * 0.4);
  const adjusted = close / (1 + stock.dailyDividend * age);
  const busy = 0.4 + noise(today, 4);
  const volume = 100 * Math.ceil((stock.volume * busy * busy) / (100 + age / 25));
  csv.ascii(stock.ticker).float(open).float(close).float(adjusted).float(low).float(high);
  csv.integer(volume).ascii(date).endRow();
}

/** A continuous random line between -0.5 and 0.5, with a bend at each whole position. */
function wave(key: number, position: number): number {
  const bend = Math.floor(position);
  const from = noise(key, bend);
  return from + (noise(key, bend + 1) - from) * (position - bend) - 0.5;
}

/** In cents, or finer for a penny stock, and never zero. */
function quoted(price: number): number {
  return price >= 1 ? Math.round(price * 100) / 100 : Math.max(1, Math.round(price * 10_000)) / 10_000;
}

function weekdaysBack(last: number, first: number): string[] {
  const dates: string[] = [];
  for (let time = last; time >= first; time -= DAY) {
    if (new Date(time * 1000).getUTCDay() % 6 !== 0) dates.push(dayOf(time));
  }
  return dates;
}
