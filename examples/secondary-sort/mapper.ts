import { dayOf, mapper, Mean } from 'mrpipe';
import job from './job.ts';

mapper({
  job,
  reads: 'readings',
  writes: 'station, day, its mean level',
  summary: () => new Mean(),
  // Keys sort as text, and a day written 2024-01-31 sorts as it should.
  map: ({ station, date, level }, { summaryOf }) => summaryOf(station, dayOf(date)).add(level),
});
