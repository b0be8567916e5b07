import { compareText, reducer, TopK } from '../../lib/index.ts';
import { topGrowth } from '../../lib/analyses/stocks/jobs.ts';
import { TickerSummary } from '../../lib/analyses/stocks/ticker-summary.ts';

interface Stock {
  ticker: string;
  growth: number;
  summary: TickerSummary;
}

reducer({
  job: topGrowth,
  reads: 'ticker, a summary of its prices',
  writes: 'result',
  takes: ['top', 'rounding'],
  reduce(records, { options, result }) {
    const leaders = new TopK<Stock>(options.top, (a, b) => b.growth - a.growth || compareText(a.ticker, b.ticker));
    for (const stock of records.groups()) {
      const summary = stock.merge(new TickerSummary());
      leaders.offer({ ticker: stock.key[0], growth: summary.closes.growth(options.rounding), summary });
    }
    leaders.ranked().forEach(({ ticker, growth, summary }, index) =>
      result({
        rank: index + 1,
        ticker,
        growth_pct: growth,
        min_low: summary.minLow,
        max_high: summary.maxHigh,
        avg_volume: summary.volume.value,
      }),
    );
  },
});
