import fc from 'fast-check';
import { shareRanges } from '../../../lib/engines/local/plan-maps.ts';
import { fuzzing } from '../../support/fuzz.ts';

const MB = 2 ** 20;
const text = (path, size) => ({ path, size, splittable: true, effort: 1 });
const sizesOf = (tasks) => tasks.map((ranges) => Math.round(ranges.reduce((sum, { length }) => sum + length, 0) / MB));

test('small input is one task, and large input an equal share for each core', () => {
  expect(shareRanges([text('a', 9000), text('b', 0)], 8)).toHaveLength(1);
  expect(sizesOf(shareRanges([text('a', 700 * MB), text('b', 200 * MB)], 3))).toEqual([300, 300, 300]);
});

test('a task that has a slow file to read whole gets less of the rest', () => {
  const gzip = { path: 'z', size: 10 * MB, splittable: false, effort: 8 };
  expect(sizesOf(shareRanges([gzip, text('a', 120 * MB)], 2))).toEqual([30, 100]);
  expect(sizesOf(shareRanges([gzip, text('a', 40 * MB)], 3))).toEqual([10, 20, 20]);
});

test('every byte of every file is in exactly one range', () => {
  const size = fc.oneof(fc.nat(100), fc.nat(200 * MB));
  const file = fc.record({ size, splittable: fc.boolean(), effort: fc.constantFrom(1, 8) });
  fc.assert(
    fc.property(fc.array(file, { maxLength: 8 }), fc.integer({ min: 1, max: 9 }), (unnamed, parallel) => {
      const files = unnamed.map((each, index) => ({ ...each, path: `${index}` }));
      const tasks = shareRanges(files, parallel);
      expect(tasks.length).toBeLessThanOrEqual(parallel);
      for (const { path, size, splittable } of files) {
        const ranges = tasks.flat().filter((range) => range.path === path);
        expect(ranges.reduce((end, { start, length }) => (start === end ? end + length : NaN), 0)).toBe(size);
        expect(splittable ? ranges.length > 0 : ranges.length === 1).toBe(true);
      }
    }),
    fuzzing(200),
  );
});
