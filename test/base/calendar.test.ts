import fc from 'fast-check';
import { DAY, dayOf, hourOf, monthOf, periodOf, timeOf, yearOf } from '../../lib/base/calendar.ts';

const secondsOf = (iso) => Date.parse(`${iso}Z`) / 1000;

test('days agree with Date, which also says which do not exist', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 100, max: 9999 }),
      fc.nat(13),
      fc.integer({ min: 27, max: 32 }),
      (year, month, day) => {
        const date = new Date(Date.UTC(year, month - 1, day));
        const exists = date.getUTCMonth() === month - 1;
        expect(timeOf(year, month, day)).toBe(exists ? date.getTime() / 1000 : NaN);
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

test('every year starts and ends where it should', () => {
  const years = Array.from({ length: 9999 }, (_, index) => index + 1);
  expect(years.map((year) => yearOf(timeOf(year, 1, 1)))).toEqual(years);
  expect(years.map((year) => yearOf(timeOf(year, 12, 31) + DAY - 1))).toEqual(years);
});

test.each(['2022-01-31T23:59:59', '1969-12-31T00:00:01'])('the labels of %s', (iso) => {
  const time = secondsOf(iso);
  expect([monthOf(time), dayOf(time), hourOf(time)]).toEqual([
    iso.slice(0, 7),
    iso.slice(0, 10),
    iso.slice(0, 13).replace('T', ' '),
  ]);
});

test.each([
  ['2016', '2016-01-01', '2016-12-31'],
  ['2016-02', '2016-02-01', '2016-02-29'],
  ['2016-12-31', '2016-12-31', '2016-12-31'],
])('the period %s', (text, first, last) => {
  expect(periodOf(text)).toEqual({ from: secondsOf(`${first}T00:00:00`), to: secondsOf(`${last}T23:59:59`) });
});

test.each(['16', '2015-02-29', '2016-13', '1/3/2017'])('%s is no period', (text) => {
  expect(periodOf(text)).toBeUndefined();
});
