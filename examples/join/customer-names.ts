import { mapper } from 'mrpipe';
import job from './job.ts';

mapper({
  job,
  reads: 'customers',
  writes: 'id, "customer", name',
  map: ({ id, name }, { emit }) => emit([id, 'customer'], name),
});
