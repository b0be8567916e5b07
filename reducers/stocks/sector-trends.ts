import { reducer } from '../../lib/index.ts';
import { sectorTrends } from '../../lib/analyses/stocks/jobs.ts';
import { SectorYear } from '../../lib/analyses/stocks/sector-year.ts';

reducer({
  job: sectorTrends,
  reads: 'sector, year, a summary of its prices',
  writes: 'result',
  takes: ['rounding'],
  reduce(records, { options, result }) {
    for (const group of records.groups(2)) {
      const [sector, year] = group.key;
      const summary = group.merge(new SectorYear());
      result({
        sector,
        year: Number(year),
        total_volume: summary.volume.integer,
        growth_pct: summary.closes.growth(options.rounding),
        avg_daily_close: summary.averageDailyClose,
      });
    }
  },
});
