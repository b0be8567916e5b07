import fc from 'fast-check';
import { cellReader } from '../../lib/input/cells/cell.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { readLines } from '../../lib/input/read.ts';
import { chunked, gather, layoutFor } from './support.ts';
import { fullClock } from '../../lib/input/text/scan/clock.ts';
import { fuzzing } from '../support/fuzz.ts';

test('a clock read four bytes at a time is the one that Date reads, and nothing else is one', () => {
  const slip = fc.option(
    fc.tuple(fc.integer({ min: 9, max: 18 }), fc.oneof(fc.nat(255), fc.integer({ min: 47, max: 59 }))),
  );
  fc.assert(
    fc.property(fc.nat(86_399), slip, (seconds, change) => {
      const bytes = Buffer.from(new Date(seconds * 1000).toISOString().slice(0, 19));
      if (change) bytes[change[0]] = change[1];
      const clock = /\d[ T](([01]\d|2[0-3]):[0-5]\d:[0-5]\d)$/.exec(bytes.toString('latin1'))?.[1];
      const expected = clock ? Date.parse(`1970-01-01T${clock}Z`) / 1000 : -1;
      expect(fullClock(new DataView(bytes.buffer, bytes.byteOffset), 19)).toBe(expected);
    }),
    fuzzing(5000),
  );
});

test('the kernel reads any ISO date or time as the slow path does', async () => {
  const two = (most) => fc.nat(most).map((number) => `${number}`.padStart(2, '0'));
  const year = fc.constantFrom('0000', '0001', '1900', '1969', '2000', '2023', '2024', '2100', '9999', '20x4');
  const date = fc
    .tuple(year, fc.oneof(two(13), fc.constant('02')), fc.oneof(two(32), fc.constant('29')))
    .map((parts) => parts.join('-'));
  const clock = fc.tuple(
    fc.constantFrom(' ', 'T', '_'),
    two(25),
    two(61),
    two(61),
    fc.constantFrom('', 'Z', '.123Z', '.1x3Z', '.5+01:00', 'Y'),
  );
  const cell = fc
    .tuple(date, fc.option(clock, { freq: 2 }))
    .map(([day, time]) => day + (time ? `${time[0]}${time.slice(1, 4).join(':')}${time[4]}` : ''));
  await fc.assert(
    fc.asyncProperty(
      fc.array(cell, { minLength: 1, maxLength: 16 }),
      fc.constantFrom(field.date(), field.dateTime()),
      async (cells, when) => {
        const selection = dataset({ name: 'times', fields: { when } }).select(['when']);
        const piece = { name: 'x', layout: layoutFor(selection), start: 0 };
        const { rows } = await gather(
          [(reading) => readLines(chunked(Buffer.from(cells.join('\n')), 4096), piece, reading)],
          { selection },
        );
        expect(rows.flat()).toEqual(cells.map(cellReader(when, {})).filter((value) => typeof value === 'number'));
      },
    ),
    fuzzing(300),
  );
});
