import { mapper } from '../../lib/index.ts';
import { topGrowth } from '../../lib/analyses/stocks/jobs.ts';
import { TickerSummary } from '../../lib/analyses/stocks/ticker-summary.ts';

mapper({
  job: topGrowth,
  reads: 'prices',
  writes: 'ticker, a summary of its prices',
  summary: () => new TickerSummary(),
  map: (price, { summaryOf }) => summaryOf(price.ticker).add(price),
});
