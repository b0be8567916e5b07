import fc from 'fast-check';
import { SummaryTable } from '../../lib/script/summary-table.ts';

test('it counts each key as a Map does, whenever it flushes', () => {
  const field = fc.oneof(
    fc.integer({ min: -2, max: 40 }),
    fc.constantFrom('', '1', '__proto__', 'a rather long field', 0.5, 2 ** 28, 2 ** 32),
  );
  const keys = fc.sample(fc.array(field, { minLength: 1, maxLength: 4 }), { seed: 1, numRuns: 20_000 });
  const countInto = (counts, key, amount) =>
    counts.set(JSON.stringify(key), (counts.get(JSON.stringify(key)) ?? 0) + amount);
  const expected = keys.reduce((counts, key) => countInto(counts, key, 1), new Map());

  for (const capacity of [1, 700, Infinity]) {
    const found = new Map();
    let emitted = 0;
    const emit = (key, { count }) => {
      emitted++;
      countInto(found, key, count);
    };
    const table = new SummaryTable({ start: () => ({ count: 0 }), emit, capacity, copiesKeys: true });
    for (const key of keys) {
      table.get(...key).count++;
      table.flushIfFull();
    }
    table.flush();
    expect([...found]).toEqual([...expected]);
    expect(emitted === expected.size).toBe(capacity === Infinity);
  }
});
