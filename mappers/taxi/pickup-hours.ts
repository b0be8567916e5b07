import { isAnomalous } from '../../lib/analyses/taxi/datasets.ts';
import { HourProfile } from '../../lib/analyses/taxi/hour-profile.ts';
import { hourlyProfile } from '../../lib/analyses/taxi/jobs.ts';
import { hourOf, mapper } from '../../lib/index.ts';

mapper({
  job: hourlyProfile,
  reads: 'trips',
  writes: 'hour, a profile of its trips',
  summary: () => new HourProfile(),
  // A year of hours. Each holds a count for every zone.
  tableSize: 9000,
  map(trip, { summaryOf, filter }) {
    if (isAnomalous(trip)) filter();
    else summaryOf(hourOf(trip.pickup_datetime)).add(trip);
  },
});
