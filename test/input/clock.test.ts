import fc from 'fast-check';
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
