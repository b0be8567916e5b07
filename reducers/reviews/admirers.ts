import { compareText, reducer } from '../../lib/index.ts';
import { similarUsers } from '../../lib/analyses/reviews/jobs.ts';

reducer({
  job: similarUsers,
  reads: 'user, a liked product',
  writes: 'product, user, all that the user likes',
  takes: ['minCommon'],
  reduce(records, { options, emit }) {
    for (const user of records.groups()) {
      const liked = new Set(user.values());
      if (liked.size < options.minCommon) continue;
      const products = [...liked].sort(compareText);
      const list = JSON.stringify(products);
      // A pair is found under the first product that it shares, and enough others must follow that one.
      for (const product of products.slice(0, products.length - options.minCommon + 1)) {
        emit([product, user.key[0]], list);
      }
    }
  },
});
