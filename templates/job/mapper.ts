import { mapper } from 'mrpipe';
import job from './job.ts';

mapper({
  job,
  reads: 'sales',
  writes: 'city, amount',
  takes: ['minAmount'],
  map(sale, { options, emit, filter }) {
    if (sale.amount < options.minAmount) filter();
    else emit(sale.city, sale.amount);
  },
});
