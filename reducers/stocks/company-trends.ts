import { Closes, trendYear } from '../../lib/analyses/stocks/closes.ts';
import { trendPairs } from '../../lib/analyses/stocks/jobs.ts';
import { reducer } from '../../lib/index.ts';

reducer({
  job: trendPairs,
  reads: 'name, sector, year, its first and last closes',
  writes: 'trend, name, sector',
  takes: ['minYears', 'rounding'],
  reduce(records, { options, emit }) {
    for (const company of records.groups(2)) {
      const years = Array.from(company.groups(), (year) =>
        trendYear(year.key[0], year.merge(new Closes()).growth(options.rounding)),
      );
      if (years.length >= options.minYears) emit([years.join(), ...company.key]);
    }
  },
});
