import { compareText, Mean, reducer, TopK } from '../../lib/index.ts';
import { monthlyTop } from '../../lib/jobs/reviews/jobs.ts';

interface Rating {
  product: string;
  avg_score: number;
  reviews: number;
}

function bestFirst(a: Rating, b: Rating): number {
  return b.avg_score - a.avg_score || b.reviews - a.reviews || compareText(a.product, b.product);
}

reducer({
  job: monthlyTop,
  reads: 'month, product, its mean score',
  writes: 'result',
  takes: ['top'],
  reduce(records, { options, result }) {
    for (const month of records.groups()) {
      const leaders = new TopK(options.top, bestFirst);
      for (const product of month.groups()) {
        const score = product.merge(new Mean());
        leaders.offer({ product: product.key[0], avg_score: score.value, reviews: score.count });
      }
      leaders.ranked().forEach((rating, index) => result({ month: month.key[0], rank: index + 1, ...rating }));
    }
  },
});
