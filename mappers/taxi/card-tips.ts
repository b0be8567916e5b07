import { CARD, isAnomalous } from '../../lib/analyses/taxi/datasets.ts';
import { monthlyTips } from '../../lib/analyses/taxi/jobs.ts';
import { Tips } from '../../lib/analyses/taxi/tips.ts';
import { mapper, monthOf } from '../../lib/index.ts';

mapper({
  job: monthlyTips,
  reads: 'trips',
  writes: 'month, the sums of its card payments',
  summary: () => new Tips(),
  map(trip, { summaryOf, filter }) {
    if (trip.payment_type !== CARD || isAnomalous(trip)) filter();
    else summaryOf(monthOf(trip.dropoff_datetime)).add(trip);
  },
});
