import { counted } from '../../base/numbers.ts';
import type { Group } from '../../script/groups.ts';
import type { Task } from '../../script/task.ts';
import { unpackReadings } from './packed-readings.ts';
import type { Series } from './search/search.ts';
import { type Alignment, countersOf, type Kind, NOUNS } from './survivors.ts';
import { dateOf, type Weekdays, weekdaysOf } from './weekdays.ts';

const GAPS_NAMED = 5;

/** Missing weekdays in a row, from the period's weekday number `start`. */
interface Gap {
  start: number;
  length: number;
}

/** Each series that has no long gap, with a value for every weekday. The others are counted and listed. */
export function* alignAll(
  records: Group,
  kind: Kind,
  { options, count, omit }: Pick<Task, 'count' | 'omit'> & { options: Alignment },
): Generator<Series> {
  const period = weekdaysOf(options);
  const counters = countersOf(kind);
  for (const series of records.groups()) {
    const [name] = series.key;
    const values = unpackReadings(series.values(), period);
    const gaps = gapsOf(values);
    const isEmpty = period.count === 0 || gaps[0]?.length === period.count;
    const tooLong = gaps.filter(({ length }) => length > options.maxGap);
    if (isEmpty || tooLong.length > 0) {
      count(counters.dropped);
      if (isEmpty || tooLong.some((gap) => touchesAnEnd(gap, period))) count(counters.tooShort);
      omit(
        name,
        `a ${NOUNS[kind]} with no reading ${isEmpty ? 'on any weekday of the period' : describe(tooLong, period)}`,
      );
      continue;
    }
    for (const { start, length } of gaps) values.fill(values[start === 0 ? length : start - 1], start, start + length);
    count(counters.aligned);
    yield { name, values };
  }
}

function gapsOf(values: Float64Array): Gap[] {
  const gaps: Gap[] = [];
  for (let day = 0; day < values.length; day++) {
    const start = day;
    while (day < values.length && values[day] === -Infinity) day++;
    if (day > start) gaps.push({ start, length: day - start });
  }
  return gaps;
}

function touchesAnEnd({ start, length }: Gap, period: Weekdays): boolean {
  return start === 0 || start + length === period.count;
}

/** The longest first, as that is the `--max-gap` which would keep the series. */
function describe(gaps: Gap[], { first }: Weekdays): string {
  const named = gaps
    .toSorted((a, b) => b.length - a.length)
    .slice(0, GAPS_NAMED)
    .map(({ start, length }) =>
      length === 1
        ? `on ${dateOf(first + start)}`
        : `from ${dateOf(first + start)} to ${dateOf(first + start + length - 1)} (${counted(length, 'weekday')})`,
    );
  if (gaps.length > GAPS_NAMED) named.push(`or in ${counted(gaps.length - GAPS_NAMED, 'more gap')}`);
  return named.join(', ');
}
