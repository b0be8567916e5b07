import { option } from '../../base/options.ts';
import { defineJob } from '../../job/job.ts';
import { companies, prices } from './datasets.ts';

const rounding = option.choice('how growth is made whole', ['floor', 'nearest', 'truncate'], { default: 'floor' });
const closes = prices.select(['ticker', 'close', 'date'], { period: 'date' });
const namesAndSectors = companies.select(['ticker', 'name', 'sector']);
const side = { mapper: ['companies'] };

export const topGrowth = defineJob({
  name: 'stocks/top-growth',
  summary: 'The stocks that grew most over a period',
  inputs: { prices: prices.select(['ticker', 'close', 'low', 'high', 'volume', 'date'], { period: 'date' }) },
  options: {
    ...option.period('1998', '2018'),
    top: option.integer('how many to list', { default: 10, min: 1 }),
    rounding,
  },
  columns: {
    rank: 'integer',
    ticker: 'text',
    growth_pct: 'integer',
    min_low: 'decimal',
    max_high: 'decimal',
    avg_volume: 'decimal',
  },
  order: ['-growth_pct', 'ticker'],
  key: ['ticker'],
  steps: [{ name: 'growth', mapper: 'mappers/stocks/ticker-summary', reducer: 'reducers/stocks/top-growth' }],
  ranking: { column: 'rank', limit: ({ top }) => top, onlyToMerge: true },
});

export const sectorTrends = defineJob({
  name: 'stocks/sector-trends',
  summary: 'Volume, growth and average daily close of each sector, year by year',
  inputs: {
    prices: prices.select(['ticker', 'close', 'volume', 'date'], { period: 'date' }),
    companies: namesAndSectors,
  },
  options: { ...option.period('2004', '2018'), rounding },
  columns: {
    sector: 'text',
    year: 'integer',
    total_volume: 'integer',
    growth_pct: 'integer',
    avg_daily_close: 'decimal',
  },
  order: ['sector', 'year'],
  steps: [
    {
      name: 'sectors',
      mapper: 'mappers/stocks/sector-years',
      reducer: 'reducers/stocks/sector-trends',
      keyFields: 2,
      side,
    },
  ],
});

export const trendPairs = defineJob({
  name: 'stocks/trend-pairs',
  summary: 'Pairs of companies in different sectors with the same yearly growth',
  inputs: { prices: closes, companies: namesAndSectors },
  options: {
    ...option.period('2016', '2018'),
    minYears: option.integer('the years in which a company must have traded', { default: 1, min: 1 }),
    rounding,
  },
  columns: { trend: 'text', name_a: 'text', sector_a: 'text', name_b: 'text', sector_b: 'text' },
  order: ['trend', 'name_a', 'sector_a', 'name_b', 'sector_b'],
  key: ['name_a', 'sector_a', 'name_b', 'sector_b'],
  steps: [
    {
      name: 'trends',
      mapper: 'mappers/stocks/company-years',
      reducer: 'reducers/stocks/company-trends',
      keyFields: 3,
      partitionFields: 2,
      side,
    },
    { name: 'pairs', reducer: 'reducers/stocks/trend-pairs', keyFields: 3, partitionFields: 1 },
  ],
});

export const trendGroups = defineJob({
  name: 'stocks/trend-groups',
  summary: 'Groups of companies with the same growth in every year',
  inputs: { prices: closes, companies: companies.select(['ticker', 'name']) },
  options: {
    ...option.period('2016', '2018'),
    minSize: option.integer('the companies that a group must have', { default: 2, min: 1 }),
    rounding,
  },
  columns: { size: 'integer', trend: 'text', names: 'list' },
  order: ['-size', 'trend'],
  key: ['trend'],
  steps: [
    {
      name: 'trends',
      mapper: 'mappers/stocks/ticker-years',
      reducer: 'reducers/stocks/name-trends',
      keyFields: 3,
      partitionFields: 1,
      side,
    },
    { name: 'groups', reducer: 'reducers/stocks/trend-groups', keyFields: 2, partitionFields: 1 },
  ],
});
