import { dataset, defineJob, field } from 'mrpipe';

const readings = dataset({
  name: 'readings',
  fields: { station: field.text(), date: field.date(), level: field.number() },
});

export default defineJob({
  name: 'secondary-sort',
  summary: "Each station's largest rise from one reading to the next",
  inputs: { readings: readings.select(['station', 'date', 'level']) },
  columns: { station: 'text', date: 'date', rise: { type: 'decimal', decimals: 1 } },
  order: ['station'],
  // Hadoop sorts keys and never values, so the day is part of the key. Only the station chooses the reducer.
  steps: [{ name: 'rises', mapper: 'mapper', reducer: 'reducer', keyFields: 2, partitionFields: 1 }],
});
