import { mapper, Sum } from 'mrpipe';
import job from './job.ts';

mapper({
  job,
  reads: 'orders',
  writes: 'id, "order", a sum of amounts',
  // Adding up here sends one record a customer through the shuffle, instead of one an order.
  summary: () => new Sum(),
  map: ({ customer, amount }, { summaryOf }) => summaryOf(customer, 'order').add(amount),
});
