import { reducer, Sum } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'city, amount',
  writes: 'result',
  reduce(records, { result }) {
    for (const city of records.groups()) {
      // Values come in no set order. Unlike +, a Sum gives the same total in any.
      const total = new Sum();
      let sales = 0;
      for (const amount of city.json<number>()) {
        total.add(amount);
        sales++;
      }
      result({ city: city.key[0], sales, total: total.value });
    }
  },
});
