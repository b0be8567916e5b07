import { option } from '../../base/options.ts';
import { defineJob } from '../../job/job.ts';
import { BEST_SCORE, reviews } from './datasets.ts';

const scoresByUser = reviews.select(['ProductId', 'UserId', 'Score', 'Time'], { period: 'Time' });

export const monthlyTop = defineJob({
  name: 'reviews/monthly-top',
  summary: 'The best rated products of each month',
  inputs: { reviews: reviews.select(['ProductId', 'Score', 'Time'], { period: 'Time' }) },
  options: { ...option.period(), top: option.integer('how many to list for a month', { default: 5, min: 1 }) },
  columns: { month: 'month', rank: 'integer', product: 'text', avg_score: 'decimal', reviews: 'integer' },
  order: ['month', 'rank'],
  steps: [{ name: 'months', mapper: 'mappers/reviews/product-months', reducer: 'reducers/reviews/monthly-top' }],
});

export const userFavorites = defineJob({
  name: 'reviews/user-favorites',
  summary: 'The products that each user rated highest',
  inputs: { reviews: scoresByUser },
  options: { ...option.period(), top: option.integer('how many to list for a user', { default: 10, min: 1 }) },
  columns: { user: 'text', rank: 'integer', product: 'text', score: 'integer' },
  order: ['user', 'rank'],
  heavy: true,
  steps: [
    {
      name: 'favorites',
      mapper: 'mappers/reviews/user-scores',
      reducer: 'reducers/reviews/user-favorites',
      keyFields: 3,
      partitionFields: 1,
    },
  ],
});

// No step shuffles a line for each pair, nor anything at all for a pair that is not in the result.
export const similarUsers = defineJob({
  name: 'reviews/similar-users',
  summary: 'Pairs of users who like the same products',
  inputs: { reviews: scoresByUser },
  options: {
    ...option.period(),
    minScore: option.integer('the score from which a product is liked', { default: 4, min: 1, max: BEST_SCORE }),
    minCommon: option.integer('the liked products that a pair must share', { default: 3, min: 1 }),
  },
  columns: { user_a: 'text', user_b: 'text', common: 'integer', products: 'list' },
  order: ['user_a', 'user_b'],
  steps: [
    { name: 'likes', mapper: 'mappers/reviews/likes', reducer: 'reducers/reviews/admirers' },
    { name: 'matches', reducer: 'reducers/reviews/matches', keyFields: 2, partitionFields: 1 },
    { name: 'pairs', reducer: 'reducers/reviews/similar-users' },
  ],
});
