import { count, dataset, field, job, sum } from 'mrpipe';

const events = dataset({
  name: 'events',
  fields: { country: field.text({ path: 'user.geo.country' }), type: field.text(), ms: field.integer() },
});

export default job({ inputs: { events } }, ({ events }) =>
  events.groupBy('country', 'type').aggregate({ events: count(), ms: sum('ms') }),
);
