import { mapper } from '../../lib/index.ts';
import { BEST_SCORE } from '../../lib/analyses/reviews/datasets.ts';
import { userFavorites } from '../../lib/analyses/reviews/jobs.ts';

mapper({
  job: userFavorites,
  reads: 'reviews',
  writes: 'user, stars missed, product',
  // The shuffle then brings each user's products best first.
  map: (review, { emit }) => emit([review.UserId, BEST_SCORE - review.Score, review.ProductId]),
});
