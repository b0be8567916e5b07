import { reducer } from '../../lib/index.ts';
import { trendGroups } from '../../lib/analyses/stocks/jobs.ts';

reducer({
  job: trendGroups,
  reads: 'trend, name',
  writes: 'result',
  takes: ['minSize'],
  reduce(records, { options, result }) {
    // No more is held than the list of companies, which each mapper holds too.
    const groups = Array.from(records.groups(), (group) => {
      const names = Array.from(group.groups(), (company) => company.key[0]);
      return { size: names.length, trend: group.key[0], names };
    });
    // The sort is stable, so trends stay in order.
    for (const group of groups.sort((a, b) => b.size - a.size)) {
      if (group.size >= options.minSize) result(group);
    }
  },
});
