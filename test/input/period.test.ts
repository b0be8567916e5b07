import fc from 'fast-check';
import { dataset, field } from '../../lib/input/dataset.ts';
import { readFile } from '../../lib/input/read.ts';
import { periodOf } from '../../lib/base/calendar.ts';
import { fuzzing } from '../support/fuzz.ts';
import { folderWith } from '../support/run.ts';

const sales = dataset({ name: 'sales', fields: { shop: field.text(), amount: field.number(), day: field.date() } });
const selection = sales.select(['shop', 'amount', 'day'], { period: 'day' });

test('rows between runs that lie outside the period are all read', async () => {
  const runLengths = fc.array(fc.oneof(fc.nat(3), fc.integer({ min: 60, max: 70 }), fc.nat(900)), {
    minLength: 2,
    maxLength: 16,
  });
  await fc.assert(
    fc.asyncProperty(runLengths, async (lengths) => {
      const years = lengths.flatMap((length, run) => Array(length).fill(2020 + (run % 2)));
      const lines = years.map((year, n) => `s${n % 97},${n},${year}-03-04\n`);
      const path = `${folderWith({ sales: `shop,amount,day\n${lines.join('')}` })}/sales`;
      const tally = { lines: 0, rows: 0, filtered: 0, reject: jest.fn(), unsplittable: jest.fn() };
      const read = [];
      for await (const batch of readFile(
        { path, name: 'sales' },
        { selection, period: periodOf('2021'), overrides: {}, tally },
      )) {
        batch.forEach(({ shop, amount }) => read.push(`${shop},${amount},2021-03-04\n`));
      }
      expect(read.join('')).toBe(lines.filter((_, n) => years[n] === 2021).join(''));
      expect(tally.filtered).toBe(years.length - read.length);
    }),
    fuzzing(40),
  );
});
