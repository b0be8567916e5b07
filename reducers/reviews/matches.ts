import { reducer } from '../../lib/index.ts';
import { similarUsers } from '../../lib/analyses/reviews/jobs.ts';
import { matchesAmong } from '../../lib/analyses/reviews/matches.ts';

reducer({
  job: similarUsers,
  reads: 'product, user, all that the user likes',
  writes: 'user, the later users who share products with them',
  takes: ['minCommon'],
  reduce(records, { options, emit }) {
    for (const product of records.groups()) {
      const admirers = Array.from(product.groups(), (user) => {
        const [products] = user.json<string[]>();
        return { user: user.key[0], products };
      });
      for (const [user, matches] of matchesAmong(admirers, product.key[0], options.minCommon)) emit(user, matches);
    }
  },
});
