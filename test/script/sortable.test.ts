import fc from 'fast-check';
import { fromSortable, sortable } from '../../lib/script/sortable.ts';

test('sortable fields order as their numbers do, and read back', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true }), fc.double({ noNaN: true }), (a, b) => {
      expect(sortable(a) < sortable(b)).toBe(a < b);
      expect(fromSortable(sortable(a))).toBe(a + 0);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
