import { growth, trendYear } from '../../../lib/analyses/stocks/closes.ts';

test.each([
  [0.1, 0.11, [10, 10, 10]],
  [0.11, 0.099, [-10, -10, -10]],
  [8, 7, [-13, -13, -12]],
  [8, 9, [12, 13, 12]],
  [1000, 999, [-1, 0, 0]],
  [0.0001, 110.07, [110069900, 110069900, 110069900]],
])('%p to %p by floor, nearest and truncate', (first, last, expected) => {
  expect(['floor', 'nearest', 'truncate'].map((rounding) => growth(first, last, rounding) + 0)).toEqual(expected);
});

test('a year of a trend always has a sign, and never -0', () => {
  expect([1, -12, -0].map((percent) => trendYear('2016', percent))).toEqual(['2016:+1%', '2016:-12%', '2016:+0%']);
});
