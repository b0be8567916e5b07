import { mapper, Mean, monthOf } from '../../lib/index.ts';
import { monthlyTop } from '../../lib/jobs/reviews/jobs.ts';

mapper({
  job: monthlyTop,
  reads: 'reviews',
  writes: 'month, product, its mean score',
  summary: () => new Mean(),
  map: (review, { summaryOf }) => summaryOf(monthOf(review.Time), review.ProductId).add(review.Score),
});
