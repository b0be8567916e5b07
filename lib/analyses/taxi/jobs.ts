import { option } from '../../base/options.ts';
import { defineJob } from '../../job/job.ts';
import { trips, zones, PAYMENT_COLUMNS } from './datasets.ts';

export const monthlyTips = defineJob({
  name: 'taxi/monthly-tips',
  summary: 'Tips as a share of what was paid by card, month by month',
  inputs: { trips: trips.select(['dropoff_datetime', ...PAYMENT_COLUMNS], { period: 'dropoff_datetime' }) },
  options: option.period(),
  columns: { month: 'month', tip_pct: 'decimal', trips: 'integer' },
  order: ['month'],
  steps: [{ name: 'months', mapper: 'mappers/taxi/card-tips', reducer: 'reducers/taxi/monthly-tips' }],
});

export const hourlyProfile = defineJob({
  name: 'taxi/hourly-profile',
  summary: 'Trips, tips, payments and pickup zones of each hour',
  inputs: {
    trips: trips.select(['pickup_datetime', 'PULocationID', ...PAYMENT_COLUMNS], { period: 'pickup_datetime' }),
  },
  options: option.period(),
  columns: {
    hour: 'hour',
    trips: 'integer',
    avg_tip: 'decimal',
    stddev_tip: 'decimal',
    top_payment: 'integer',
    zone_pct: 'map',
  },
  order: ['hour'],
  steps: [{ name: 'hours', mapper: 'mappers/taxi/pickup-hours', reducer: 'reducers/taxi/hourly-profile' }],
});

export const topDestinations = defineJob({
  name: 'taxi/top-destinations',
  summary: 'The zones where most trips ended, day by day',
  inputs: {
    trips: trips.select(['dropoff_datetime', 'passenger_count', 'DOLocationID', ...PAYMENT_COLUMNS], {
      period: 'dropoff_datetime',
    }),
    zones: zones.select(['LocationID', 'Borough', 'Zone']),
  },
  optional: ['zones'],
  options: { ...option.period(), top: option.integer('how many to list for a day', { default: 5, min: 1 }) },
  columns: {
    day: 'date',
    rank: 'integer',
    zone_id: 'integer',
    zone: 'text',
    trips: 'integer',
    avg_passengers: 'decimal',
    avg_fare: 'decimal',
    stddev_fare: 'decimal',
  },
  order: ['day', 'rank'],
  steps: [
    {
      name: 'destinations',
      mapper: 'mappers/taxi/dropoff-zones',
      reducer: 'reducers/taxi/top-destinations',
      keyFields: 2,
      partitionFields: 1,
      side: { reducer: ['zones'] },
    },
  ],
});
