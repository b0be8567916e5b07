import type { Period } from '../../base/calendar.ts';
import { Failure } from '../../base/errors.ts';
import { packReadings, unpackReadings } from './packed-readings.ts';
import type { Series } from './search/search.ts';
import { weekdaysOf } from './weekdays.ts';

/** An aligned topic travels as readings, so that it carries its dates with it. */
export function packTopic(values: Float64Array, period: Period): string {
  const { first } = weekdaysOf(period);
  return packReadings(
    new Int32Array(values.length).map((_, day) => first + day),
    values,
  );
}

export function unpackTopics(records: Iterable<string[]>, period: Period): Series[] {
  return Array.from(records, ([name, readings = '']) => {
    const values = unpackReadings([readings], weekdaysOf(period));
    if (!values.includes(-Infinity)) return { name, values };
    throw new Failure(
      `the topic "${name}" is not aligned over this period. Give every script the same --from and --to.`,
    );
  });
}
