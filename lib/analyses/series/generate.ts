import { DAY, dayOf, timeOf } from '../../base/calendar.ts';
import type { Generator, Request } from '../family.ts';
import { CsvWriter } from '../generate/csv-writer.ts';
import { Random, weighted } from '../generate/random.ts';

const DAYS = Array.from({ length: 1827 }, (_, day) => timeOf(2016, 1, 1) + day * DAY).map((time) => ({
  date: dayOf(time),
  isWeekend: new Date(time * 1000).getUTCDay() % 6 === 0,
}));
const TRADING_DATES = DAYS.filter(({ date, isWeekend }) => !isWeekend && !/-(01-01|12-25)$/.test(date)).map(
  ({ date }) => date.replace(/(\d+)-(\d+)-(\d+)/, '$2/$3/$1'),
);

export const ROWS_A_STOCK = TRADING_DATES.length;
export const ROWS_A_TOPIC = DAYS.length;

export const seriesGenerators: Record<string, Generator> = {
  series: {
    summary: `daily stock prices of 2016 to 2020, ${ROWS_A_STOCK} rows a stock, with no header`,
    defaultRows: 1000 * ROWS_A_STOCK,
    write: writeStocks,
  },
  topics: {
    summary: `daily page views of 2016 to 2020, ${ROWS_A_TOPIC} rows a topic`,
    defaultRows: 250 * ROWS_A_TOPIC,
    write: writeTopics,
  },
};

const REGIONS = ['North-America', 'South-America', 'Western-Europe', 'Eastern-Europe', 'Asia-Pacific'];
const PLACES = ['Alpine', 'Coastal', 'Delta', 'Harbor', 'Highland', 'Meridian', 'Northern', 'Prairie', 'Summit'];
const TRADES = ['Energy', 'Finance', 'Foods', 'Logistics', 'Materials', 'Media', 'Medicine', 'Property', 'Software'];
const SUBJECTS = ['Climate', 'Cuisine', 'Economy', 'Geography', 'History', 'Languages', 'Music', 'Politics'];

// Bond funds, large companies, small ones and penny stocks.
const DAILY_VOLATILITIES = weighted([
  [0.003, 1],
  [0.012, 4],
  [0.022, 4],
  [0.045, 1],
]);

/** Random walks with fat tails, which follow a market and a sector. */
function* writeStocks({ rows, seed }: Request): Iterable<Uint8Array> {
  const csv = new CsvWriter();
  const shared = new Random(seed);
  const [market, ...sectors] = [0, ...TRADES].map(() => TRADING_DATES.map(() => fatTailed(shared)));
  for (let stock = 0; stock * ROWS_A_STOCK < rows; stock++) {
    const random = new Random(seed, stock + 1);
    const sector = random.below(TRADES.length);
    const name = `${10_000 + stock}.${random.pick(REGIONS)}_${random.pick(PLACES)}-${TRADES[sector]}-Holdings-Inc.`;
    const volatility = random.pick(DAILY_VOLATILITIES) * Math.exp(0.25 * random.normal());
    const [drift, beta] = [volatility * (0.01 + 0.015 * random.normal()), 0.2 + 0.4 * random.next()];
    const volume = Math.exp(12 + 1.5 * random.normal());
    let price = Math.exp(3.3 + random.normal());
    for (let day = 0; day < Math.min(ROWS_A_STOCK, rows - stock * ROWS_A_STOCK); day++) {
      price *= Math.exp(
        drift + volatility * (beta * market[day] + 0.3 * sectors[sector][day] + 0.7 * fatTailed(random)),
      );
      csv
        .ascii(name)
        .ascii(TRADING_DATES[day])
        .fixed(price, 4)
        .integer(volume * (0.5 + random.next()))
        .endRow();
      if (csv.isFull) yield csv.take();
    }
  }
  yield csv.take();
}

/**
 * A level with school terms, a slow drift, noise and bursts of news. Calm topics of like size are the hardest to prune,
 * so there are more of them here than in a real export.
 */
function* writeTopics({ rows, seed }: Request): Iterable<Uint8Array> {
  const csv = new CsvWriter('name,date,value');
  for (let topic = 0; topic * ROWS_A_TOPIC < rows; topic++) {
    const random = new Random(seed, -1 - topic);
    const name = `${random.pick(SUBJECTS)} of ${random.pick(PLACES)} region ${topic + 1}`;
    const level = Math.exp(7.5 + random.normal());
    const [terms, trend, weekend] = [0.3 * random.next(), 0.0002 * random.normal(), 0.6 + 0.5 * random.next()];
    const noise = 0.1 * Math.exp(0.4 * random.normal());
    const burstsADay = random.chance(0.5) ? 0 : 0.01 * random.next();
    let [drift, burst] = [0, 0];
    for (let day = 0; day < Math.min(ROWS_A_TOPIC, rows - topic * ROWS_A_TOPIC); day++) {
      drift = 0.995 * drift + 0.012 * random.normal();
      burst = 0.6 * burst + (random.chance(burstsADay) ? Math.exp(0.5 + 1.2 * random.normal()) : 0);
      const season = -terms * Math.cos((4 * Math.PI * day) / 365.25);
      const views = level * Math.exp(trend * day + season + drift + noise * random.normal()) * (1 + burst);
      csv
        .ascii(name)
        .ascii(DAYS[day].date)
        .integer(DAYS[day].isWeekend ? views * weekend : views)
        .endRow();
      if (csv.isFull) yield csv.take();
    }
  }
  yield csv.take();
}

function fatTailed(random: Random): number {
  return random.normal() * (random.chance(0.03) ? 4 : 0.8);
}
