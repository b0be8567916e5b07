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
      // A pair of users is found under the first product that they share. The last few cannot be that one, as too
      // few products follow them to reach --min-common.
      for (const product of products.slice(0, products.length - options.minCommon + 1)) {
        emit([product, user.key[0]], list);
      }
    }
  },
});
