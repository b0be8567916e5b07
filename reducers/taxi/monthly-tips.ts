import { reducer } from '../../lib/index.ts';
import { monthlyTips } from '../../lib/analyses/taxi/jobs.ts';
import { Tips } from '../../lib/analyses/taxi/tips.ts';

reducer({
  job: monthlyTips,
  reads: 'month, the sums of its card payments',
  writes: 'result',
  reduce(records, { result }) {
    for (const month of records.groups()) {
      const { percentage, trips } = month.merge(new Tips());
      result({ month: month.key[0], tip_pct: percentage, trips });
    }
  },
});
