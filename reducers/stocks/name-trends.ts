import { Closes, growth, trendYear } from '../../lib/analyses/stocks/closes.ts';
import { trendGroups } from '../../lib/analyses/stocks/jobs.ts';
import { reducer, Sum, yearOf } from '../../lib/index.ts';

reducer({
  job: trendGroups,
  reads: 'name, year, ticker, its first and last closes',
  writes: 'trend, name',
  takes: ['from', 'to', 'rounding'],
  reduce(records, { options, emit }) {
    const yearsInPeriod = yearOf(options.to) - yearOf(options.from) + 1;
    for (const company of records.groups()) {
      const years = Array.from(company.groups(), (year) => {
        const [first, last] = [new Sum(), new Sum()];
        for (const ticker of year.groups()) {
          const closes = ticker.merge(new Closes());
          first.add(closes.first.value);
          last.add(closes.last.value);
        }
        return trendYear(year.key[0], growth(first.value, last.value, options.rounding));
      });
      if (years.length === yearsInPeriod) emit([years.join(), company.key[0]]);
    }
  },
});
