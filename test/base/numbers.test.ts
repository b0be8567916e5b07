import fc from 'fast-check';
import { fixedNumber, plainNumber, withCommas } from '../../lib/base/numbers.ts';

test.each([
  [1.00005, 4, '1.0001'],
  [-1.00005, 4, '-1.0001'],
  [0.99995, 4, '1.0000'],
  [-0.00004, 4, '0.0000'],
  [1.8e-7, 4, '0.0000'],
  [2.5, 0, '3'],
  [1e21, 4, '1000000000000000000000.0000'],
  [123456789012.34567, 4, '123456789012.3457'],
])('%p to %i decimals is %s', (value, decimals, text) => {
  expect(fixedNumber(value, decimals)).toBe(text);
});

test('rounding agrees with Intl', () => {
  const format = new Intl.NumberFormat('en', {
    useGrouping: false,
    minimumFractionDigits: 4,
    maximumFractionDigits: 4,
    signDisplay: 'negative',
  });
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom(3, 20, 1e5, 2e4, 7e6), (top, bottom) => {
      expect(fixedNumber(top / bottom, 4)).toBe(format.format(top / bottom));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('a plain number has no exponent, and reads back the same', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      expect(plainNumber(value)).toMatch(/^-?\d+(\.\d+)?$/);
      expect(Number(plainNumber(value))).toBe(value + 0);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test.each([
  [999, '999'],
  [-1234567, '-1,234,567'],
  [1234.56789, '1,234.56789'],
])('%p is written %s', (count, text) => {
  expect(withCommas(count)).toBe(text);
});
