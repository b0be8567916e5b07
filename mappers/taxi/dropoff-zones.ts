import { Arrivals } from '../../lib/analyses/taxi/arrivals.ts';
import { isAnomalous } from '../../lib/analyses/taxi/datasets.ts';
import { topDestinations } from '../../lib/analyses/taxi/jobs.ts';
import { dayOf, mapper } from '../../lib/index.ts';

mapper({
  job: topDestinations,
  reads: 'trips',
  writes: 'day, zone, a summary of its arrivals',
  summary: () => new Arrivals(),
  map(trip, { summaryOf, filter }) {
    if (isAnomalous(trip)) filter();
    else summaryOf(dayOf(trip.dropoff_datetime), trip.DOLocationID).add(trip);
  },
});
