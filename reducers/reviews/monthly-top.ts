import { compareText, reducer, TopK } from '../../lib/index.ts';
import { monthlyTop } from '../../lib/analyses/reviews/jobs.ts';
import { type Rating, Ratings } from '../../lib/analyses/reviews/ratings.ts';

function bestFirst(a: Rating, b: Rating): number {
  return b.avg_score - a.avg_score || b.reviews - a.reviews || compareText(a.product, b.product);
}

reducer({
  job: monthlyTop,
  reads: 'month, the ratings of some products',
  writes: 'result',
  takes: ['top'],
  reduce(records, { options, result }) {
    for (const month of records.groups()) {
      const leaders = new TopK(options.top, bestFirst);
      month.merge(new Ratings()).forEach((rating) => leaders.offer(rating));
      leaders.ranked().forEach((rating, index) => result({ month: month.key[0], rank: index + 1, ...rating }));
    }
  },
});
