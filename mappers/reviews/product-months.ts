import { mapper, monthOf } from '../../lib/index.ts';
import { monthlyTop } from '../../lib/analyses/reviews/jobs.ts';
import { Ratings } from '../../lib/analyses/reviews/ratings.ts';

// Together these bound the memory: it holds the ratings of at most this many products for this many months.
const MOST_MONTHS = 600;
const MOST_PRODUCTS_A_MONTH = 500;

mapper({
  job: monthlyTop,
  reads: 'reviews',
  writes: 'month, the ratings of some products',
  summary: () => new Ratings(),
  tableSize: MOST_MONTHS,
  map(review, { summaryOf, emit }) {
    const month = monthOf(review.Time);
    const ratings = summaryOf(month);
    if (ratings.size === MOST_PRODUCTS_A_MONTH) emit(month, ratings.take());
    ratings.add(review.ProductId, review.Score);
  },
});
