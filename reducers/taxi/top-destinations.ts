import { Arrivals } from '../../lib/analyses/taxi/arrivals.ts';
import { zoneNames } from '../../lib/analyses/taxi/datasets.ts';
import { topDestinations } from '../../lib/analyses/taxi/jobs.ts';
import { reducer, TopK } from '../../lib/index.ts';

interface Zone {
  id: number;
  arrivals: Arrivals;
}

reducer({
  job: topDestinations,
  reads: 'day, zone, a summary of its arrivals',
  side: { zones: zoneNames },
  writes: 'result',
  takes: ['top'],
  reduce(records, { options, side, result }) {
    for (const day of records.groups()) {
      const busiest = new TopK<Zone>(options.top, (a, b) => b.arrivals.trips - a.arrivals.trips || a.id - b.id);
      for (const zone of day.groups()) busiest.offer({ id: Number(zone.key[0]), arrivals: zone.merge(new Arrivals()) });
      busiest.ranked().forEach(({ id, arrivals }, index) =>
        result({
          day: day.key[0],
          rank: index + 1,
          zone_id: id,
          zone: side.zones.get(id) ?? null,
          trips: arrivals.trips,
          avg_passengers: arrivals.passengers.value,
          avg_fare: arrivals.fares.mean,
          stddev_fare: arrivals.fares.standardDeviation,
        }),
      );
    }
  },
});
