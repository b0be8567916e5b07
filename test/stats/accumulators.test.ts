import fc from 'fast-check';
import { FirstAndLast } from '../../lib/stats/first-and-last.ts';
import { Mean } from '../../lib/stats/mean.ts';
import { Moments } from '../../lib/stats/moments.ts';
import { Sum } from '../../lib/stats/sum.ts';
import { TopK } from '../../lib/stats/top-k.ts';

/** Adds the first `cut` values to one accumulator and the rest to another, and merges them as a shuffle would. */
function inTwoParts(start, values, cut, add = (part, value) => part.add(value)) {
  const total = start();
  for (const share of [values.slice(cut), values.slice(0, cut)]) {
    const part = start();
    for (const value of share) add(part, value);
    total.merge(JSON.parse(JSON.stringify(part)));
  }
  return total;
}

test('a sum is the exact one rounded once, however it is divided', () => {
  const whole = fc.tuple(
    fc.oneof(fc.maxSafeInteger(), fc.constantFrom(1, -1, 3)),
    fc.oneof(fc.nat(200), fc.constantFrom(0, 53, 106, 107)),
  );
  fc.assert(
    fc.property(fc.array(whole, { maxLength: 30 }), fc.nat(30), (terms, cut) => {
      const values = terms.map(([digits, shift]) => digits * 2 ** shift);
      const exact = values.reduce((total, value) => total + BigInt(value), 0n);
      const sum = inTwoParts(() => new Sum(), values, cut);
      expect([sum.value, sum.integer]).toEqual([Number(exact), exact]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('a sum refuses NaN instead of spoiling a result', () => {
  expect(() => new Sum().add(NaN)).toThrow('cannot take NaN');
});

test('a mean of nothing does not exist', () => {
  expect(new Mean().value).toBeNaN();
  expect(inTwoParts(() => new Mean(), [1, 2, 6], 1).value).toBe(3);
});

test.each([
  [[2, 4, 4, 4, 5, 5, 7, 9], 5, 2],
  [[1e12 + 1, 1e12 + 3], 1e12 + 2, 1],
  [[123456.7, 123456.7, 123456.7, 123456.7], 123456.7, 0],
])('the moments of %j', (values, mean, standardDeviation) => {
  const moments = inTwoParts(() => new Moments(), values, 1);
  expect([moments.mean, moments.standardDeviation]).toEqual([mean, standardDeviation]);
});

test('first and last gather all that share their time', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(4), fc.nat(100)), { minLength: 1 }), fc.nat(10), (readings, cut) => {
      const ends = inTwoParts(
        () => new FirstAndLast(() => new Sum()),
        readings,
        cut,
        (part, [time, value]) => {
          part.firstAt(time)?.add(value);
          part.lastAt(time)?.add(value);
        },
      );
      const times = readings.map(([time]) => time);
      const totalAt = (wanted) => readings.reduce((total, [time, value]) => total + (time === wanted ? value : 0), 0);
      expect([ends.first.value, ends.last.value]).toEqual([totalAt(Math.min(...times)), totalAt(Math.max(...times))]);
    }),
    { seed: 2 },
  );
});

test('the top k are the first k of a full sort', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(50), { size: 'medium' }), fc.integer({ min: 1, max: 12 }), (items, size) => {
      const top = new TopK(size, (a, b) => b - a);
      items.forEach((item) => top.offer(item));
      expect(top.ranked()).toEqual(items.toSorted((a, b) => b - a).slice(0, size));
    }),
    { seed: 3 },
  );
});
