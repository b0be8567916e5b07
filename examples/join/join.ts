import { reducer, Sum } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'id, "customer" or "order", a name or a sum of amounts',
  writes: 'result',
  reduce(records, { result, count, omit }) {
    for (const customer of records.groups()) {
      const [id] = customer.key;
      const total = new Sum();
      let names: string[] = [];
      for (const kind of customer.groups()) {
        if (kind.key[0] === 'customer') names = [...kind.values()];
        else kind.merge(total);
      }
      if (names.length === 0) omit(id, 'it has orders but is no customer');
      // Taking the first of several would depend on the order of values.
      else if (names.length > 1) count('duplicates', names.length - 1);
      else result({ rank: null, id, name: names[0], total: total.value });
    }
  },
});
