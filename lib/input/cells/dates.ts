import { type Time, timeOf } from '../../base/calendar.ts';
import type { Notation } from '../layout.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const CLOCK =
  /(?:T|,?\s\s?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:\s?([ap])\.?m\.?)?(?:\s?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
// With dashes, a short year could as well be the first part.
const YEAR_LAST = /^(\d\d?)(?:([/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)|-(\d\d?)-(\d{4}))$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const NAMED_MONTH = [
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4}|\d\d)$/i,
  /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4}|\d\d)$/i,
  /^(?<year>\d{4})[-/ ](?<month>[a-z]{3,9})[-/ ](?<day>\d\d?)$/i,
];

/**
 * The date and time that a trimmed cell holds, or NaN. A zone and a fraction of a second are dropped.
 * With no `order`, a date that could be read two ways is NaN too.
 */
export function parseTime(text: string, order: Notation['dateOrder']): Time {
  const clock = text.includes(':') ? CLOCK.exec(text) : null;
  if (!clock) return parseDay(text, order);
  const [, hour, minute, second = '0', half] = clock;
  const seconds = secondsOf(Number(hour), Number(minute), Number(second), half?.toLowerCase());
  return parseDay(text.slice(0, clock.index), order) + seconds;
}

/** Seconds since midnight, or NaN if no clock shows such a time. `half` is `a` or `p` on a twelve-hour clock. */
export function secondsOf(hour: number, minute: number, second: number, half: string | undefined): number {
  if (!(hour <= (half === undefined ? 23 : 12) && minute <= 59 && second <= 59)) return NaN;
  return (half === undefined ? hour : (hour % 12) + (half === 'p' ? 12 : 0)) * 3600 + minute * 60 + second;
}

function parseDay(text: string, order: Notation['dateOrder']): Time {
  let match = YEAR_FIRST.exec(text);
  if (match) return timeOf(Number(match[1]), Number(match[3]), Number(match[4]));
  if ((match = YEAR_LAST.exec(text))) {
    const [first, second] = [Number(match[1]), Number(match[3] ?? match[5])];
    const year = fullYear(match[4] ?? match[6]);
    if (order !== undefined) return order === 'month-first' ? timeOf(year, first, second) : timeOf(year, second, first);
    return first > 12 || second > 12 || first === second
      ? timeOf(year, Math.min(first, second), Math.max(first, second))
      : NaN;
  }
  if ((match = COMPACT.exec(text))) return timeOf(Number(match[1]), Number(match[2]), Number(match[3]));
  return /[a-z]/i.test(text) ? parseNamedMonth(text.replace(WEEKDAY, '')) : NaN;
}

function parseNamedMonth(text: string): Time {
  for (const form of NAMED_MONTH) {
    const parts = form.exec(text)?.groups;
    if (!parts) continue;
    const month = MONTHS.findIndex((name) => name.startsWith(parts.month.toLowerCase())) + 1;
    return timeOf(fullYear(parts.year), month, Number(parts.day));
  }
  return NaN;
}

// POSIX's rule for two digits: 1969 to 2068.
function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}
