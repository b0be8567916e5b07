import { byTicker, NO_SECTOR } from '../../lib/analyses/stocks/datasets.ts';
import { sectorTrends } from '../../lib/analyses/stocks/jobs.ts';
import { SectorYear } from '../../lib/analyses/stocks/sector-year.ts';
import { mapper, yearOf } from '../../lib/index.ts';

mapper({
  job: sectorTrends,
  reads: 'prices',
  side: { companies: byTicker },
  writes: 'sector, year, a summary of its prices',
  summary: () => new SectorYear(),
  map(price, { side, summaryOf }) {
    const sector = side.companies.get(price.ticker)?.sector ?? NO_SECTOR;
    summaryOf(sector, yearOf(price.date)).add(price);
  },
});
