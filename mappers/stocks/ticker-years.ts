import { Closes } from '../../lib/analyses/stocks/closes.ts';
import { byTicker } from '../../lib/analyses/stocks/datasets.ts';
import { trendGroups } from '../../lib/analyses/stocks/jobs.ts';
import { mapper, yearOf } from '../../lib/index.ts';

mapper({
  job: trendGroups,
  reads: 'prices',
  side: { companies: byTicker },
  writes: 'name, year, ticker, its first and last closes',
  summary: () => new Closes(),
  map(price, { side, summaryOf, filter }) {
    const company = side.companies.get(price.ticker);
    if (company) summaryOf(company.name, yearOf(price.date), price.ticker).add(price);
    else filter();
  },
});
