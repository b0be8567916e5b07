import { Closes } from '../../lib/analyses/stocks/closes.ts';
import { byTicker } from '../../lib/analyses/stocks/datasets.ts';
import { trendPairs } from '../../lib/analyses/stocks/jobs.ts';
import { mapper, yearOf } from '../../lib/index.ts';

mapper({
  job: trendPairs,
  reads: 'prices',
  side: { companies: byTicker },
  writes: 'name, sector, year, its first and last closes',
  summary: () => new Closes(),
  map(price, { side, summaryOf, filter }) {
    const company = side.companies.get(price.ticker);
    if (company) summaryOf(company.name, company.sector, yearOf(price.date)).add(price);
    else filter();
  },
});
