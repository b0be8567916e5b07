import { mapper } from '../../lib/index.ts';
import { similarUsers } from '../../lib/analyses/reviews/jobs.ts';

mapper({
  job: similarUsers,
  reads: 'reviews',
  writes: 'user, a liked product',
  takes: ['minScore'],
  map(review, { options, emit, filter }) {
    if (review.Score >= options.minScore) emit(review.UserId, review.ProductId);
    else filter();
  },
});
