import { reducer } from '../../lib/index.ts';
import { BEST_SCORE } from '../../lib/analyses/reviews/datasets.ts';
import { userFavorites } from '../../lib/analyses/reviews/jobs.ts';

reducer({
  job: userFavorites,
  reads: 'user, stars missed, product',
  writes: 'result',
  takes: ['top'],
  reduce(records, { options, result }) {
    for (const user of records.groups()) {
      const listed = new Set<string>();
      for (const review of user.groups(2)) {
        const [missed, product] = review.key;
        if (listed.has(product)) continue;
        listed.add(product);
        result({ user: user.key[0], rank: listed.size, product, score: BEST_SCORE - Number(missed) });
        if (listed.size === options.top) break;
      }
    }
  },
});
