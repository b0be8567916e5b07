import fc from 'fast-check';
import { unpackReadings } from '../../../lib/analyses/series/packed-readings.ts';
import { ReadingTable } from '../../../lib/analyses/series/reading-table.ts';
import { dateOf, weekdayOf, weekdaysOf } from '../../../lib/analyses/series/weekdays.ts';
import { DAY, dayOf, periodOf } from '../../../lib/base/calendar.ts';

test('weekdays are numbered as the calendar has them, before 1970 too', () => {
  fc.assert(
    fc.property(fc.integer({ min: -40_000, max: 40_000 }), fc.integer({ min: 1, max: 20 }), (firstDay, length) => {
      const times = Array.from({ length }, (_, day) => (firstDay + day) * DAY);
      const weekdays = times.filter((time) => new Date(time * 1000).getUTCDay() % 6 !== 0);
      const { first, count } = weekdaysOf({ from: times[0], to: times.at(-1) + DAY - 1 });
      expect(Array.from({ length: count }, (_, day) => dateOf(first + day))).toEqual(weekdays.map(dayOf));
      expect(times.map(weekdayOf).filter((day) => day !== undefined)).toEqual(weekdays.map((_, day) => first + day));
    }),
    { seed: 1 },
  );
});

test('the default period has 1,305 weekdays', () => {
  expect(weekdaysOf({ from: periodOf('2016').from, to: periodOf('2020').to }).count).toBe(1305);
});

test('however often the table fills, the highest reading of each day arrives to the last bit', () => {
  const value = fc.oneof(fc.double({ noDefaultInfinity: true }), fc.constant(NaN)).map((number) => number + 0);
  const reading = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.integer({ min: -3, max: 4 }), value);
  fc.assert(
    fc.property(
      fc.array(reading, { maxLength: 40, size: 'max' }),
      fc.integer({ min: 1, max: 50 }),
      (readings, capacity) => {
        const table = new ReadingTable(capacity);
        const [records, expected] = [{}, {}];
        const emit = (name, record) => (records[name] ??= []).push(record);
        for (const [name, day, value] of readings) {
          table.add(name, day, value);
          if (table.isFull) table.flush(emit);
          expected[name] ??= new Array(8).fill(-Infinity);
          if (value > expected[name][day + 3]) expected[name][day + 3] = value;
        }
        table.flush(emit);
        const unpacked = Object.entries(records).map(([name, all]) => [
          name,
          [...unpackReadings(all, { first: -3, count: 8 })],
        ]);
        expect(Object.fromEntries(unpacked)).toEqual(expected);
      },
    ),
    { seed: 1 },
  );
});

test.each([
  ['plain text', '12.5'],
  ['a CSV row', '01/04/2016,40.69'],
  ['a record cut short', 'AAAAAAIAAAA=,AAAAAAAA8D8='],
  ['values without days', ',AAAAAAAA8D8='],
])('%s is refused as readings', (_, record) => {
  expect(() => unpackReadings([record], { first: 0, count: 5 })).toThrow('is not the packed readings');
});
