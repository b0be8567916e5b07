import { reducer } from '../../lib/index.ts';
import { HourProfile } from '../../lib/analyses/taxi/hour-profile.ts';
import { hourlyProfile } from '../../lib/analyses/taxi/jobs.ts';

reducer({
  job: hourlyProfile,
  reads: 'hour, a profile of its trips',
  writes: 'result',
  reduce(records, { result }) {
    for (const hour of records.groups()) {
      const { tips, payments, zones } = hour.merge(new HourProfile());
      result({
        hour: hour.key[0],
        trips: tips.count,
        avg_tip: tips.mean,
        stddev_tip: tips.standardDeviation,
        top_payment: payments.commonest,
        zone_pct: zones.entries.map(([zone, trips]) => [zone, (100 * trips) / tips.count] as const),
      });
    }
  },
});
