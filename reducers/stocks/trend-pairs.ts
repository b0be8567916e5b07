import { reducer } from '../../lib/index.ts';
import { trendPairs } from '../../lib/analyses/stocks/jobs.ts';

reducer({
  job: trendPairs,
  reads: 'trend, name, sector',
  writes: 'result',
  reduce(records, { result }) {
    for (const group of records.groups()) {
      const [trend] = group.key;
      const companies = Array.from(group.groups(2), (company) => company.key);
      for (const [index, [name_a, sector_a]] of companies.entries()) {
        for (const [name_b, sector_b] of companies.slice(index + 1)) {
          if (name_a !== name_b && sector_a !== sector_b) result({ trend, name_a, sector_a, name_b, sector_b });
        }
      }
    }
  },
});
