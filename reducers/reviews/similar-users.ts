import { compareText, reducer } from '../../lib/index.ts';
import { similarUsers } from '../../lib/analyses/reviews/jobs.ts';
import type { Match } from '../../lib/analyses/reviews/matches.ts';

reducer({
  job: similarUsers,
  reads: 'user, the later users who share products with them',
  writes: 'result',
  reduce(records, { result }) {
    for (const user of records.groups()) {
      const [user_a] = user.key;
      const pairs = [];
      for (const matches of user.json<Match[]>()) {
        for (const [products, users] of matches) {
          for (const user_b of users) pairs.push({ user_a, user_b, common: products.length, products });
        }
      }
      for (const pair of pairs.sort((a, b) => compareText(a.user_b, b.user_b))) result(pair);
    }
  },
});
