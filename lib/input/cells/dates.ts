import { type Time, timeOf } from '../../base/calendar.ts';
import type { Notation } from '../layout.ts';

export const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const CLOCK =
  /(?:T|,?\s\s?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:\s?([ap])\.?m\.?)?(?:\s?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
// With dashes, a short year could as well be the first part.
const YEAR_LAST = /^(\d\d?)(?:([/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)|-(\d\d?)-(\d{4}))$/;
const SHORT_YEAR_FIRST = /^(\d\d)([-/.]?)(\d\d)\2(\d\d)$|^(\d\d)([-/.])(\d\d?)\6(\d\d?)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const NAMED_MONTH = [
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4}|\d\d)$/i,
  /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4}|\d\d)$/i,
  /^(?<year>\d{4})[-/ ](?<month>[a-z]{3,9})[-/ ](?<day>\d\d?)$/i,
];

const DAY_NAME = '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +';
const STAMP_CLOCK = '(?<clock>\\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?(?: [ap]m)?)';
const STAMP_ZONE = '(?: (?<zone>[+-]\\d\\d(?::?\\d\\d)?|[a-z]{1,5}))?';
/** How programs stamp a line: web servers, tweets and `date`, git, `date` in Britain, and mail. */
const STAMPS = [
  `(?<day>\\d\\d?)/(?<month>[a-z]{3})/(?<year>\\d{4}):${STAMP_CLOCK}${STAMP_ZONE}`,
  `${DAY_NAME}(?<month>[a-z]{3}) +(?<day>\\d\\d?) ${STAMP_CLOCK}${STAMP_ZONE} (?<year>\\d{4})`,
  `${DAY_NAME}(?<month>[a-z]{3}) +(?<day>\\d\\d?) ${STAMP_CLOCK} (?<year>\\d{4})${STAMP_ZONE}`,
  `${DAY_NAME}(?<day>\\d\\d?) (?<month>[a-z]{3}) ${STAMP_CLOCK}${STAMP_ZONE} (?<year>\\d{4})`,
  `(?:${DAY_NAME})?(?<day>\\d\\d?) +(?<month>[a-z]{3}) (?<year>\\d{4}|\\d\\d) ${STAMP_CLOCK}${STAMP_ZONE}(?: \\([^()]*\\))?`,
];
let stampForms: RegExp[] | undefined;
// Mail's zones, and Europe's. Other abbreviations, such as IST and BST, each mean several.
const ZONE_HOURS: Readonly<Record<string, number>> = {
  Z: 0,
  UT: 0,
  UTC: 0,
  GMT: 0,
  EST: -5,
  EDT: -4,
  CST: -6,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
  WET: 0,
  WEST: 1,
  CET: 1,
  CEST: 2,
  EET: 2,
  EEST: 3,
};

/** Says what becomes of a time that was written with an offset, which is in seconds ahead of UTC, or NaN if unknown. */
export type OffsetRule = (written: Time, offset: number) => Time;

/**
 * The date and time that a trimmed cell holds, or NaN. A fraction of a second is dropped, and so is an offset unless
 * there is a rule for it. With no `order`, a date that could be read two ways is NaN too.
 */
export function parseTime(text: string, order: Notation['dateOrder'], offsetRule?: OffsetRule): Time {
  if (!text.includes(':')) return parseDay(text, order);
  const clock = CLOCK.exec(text);
  const time = clock ? timeAtClock(text, clock, order, offsetRule) : NaN;
  return Number.isNaN(time) ? parseStamp(text, offsetRule) : time;
}

function parseStamp(cell: string, offsetRule?: OffsetRule): Time {
  // A web server puts its time in brackets.
  const text = cell.startsWith('[') && cell.endsWith(']') ? cell.slice(1, -1) : cell;
  for (const form of (stampForms ??= STAMPS.map((stamp) => new RegExp(`^${stamp}$`, 'i')))) {
    const parts: Partial<Record<string, string>> | undefined = form.exec(text)?.groups;
    // A zone's abbreviation is in capitals. Any other word may say which half of the day is meant.
    if (!parts || !/^(?:[+-].*|Z|[A-Z]{2,5})?$/.test(parts.zone ?? '')) continue;
    const plain = `${parts.day} ${parts.month} ${parts.year} ${parts.clock}`;
    const written = timeAtClock(plain, CLOCK.exec(plain) as RegExpExecArray, undefined);
    return offsetRule && parts.zone && !Number.isNaN(written) ? offsetRule(written, offsetOf(parts.zone)) : written;
  }
  return NaN;
}

function timeAtClock(
  text: string,
  clock: RegExpExecArray,
  order: Notation['dateOrder'],
  offsetRule?: OffsetRule,
): Time {
  const [, hour, minute, second = '0', half, zone] = clock;
  const seconds = secondsOf(Number(hour), Number(minute), Number(second), half?.toLowerCase());
  const written = parseDay(text.slice(0, clock.index), order) + seconds;
  return offsetRule && zone && !Number.isNaN(written) ? offsetRule(written, offsetOf(zone)) : written;
}

/** The seconds by which `+02:00`, `-0530`, `+01` or a known abbreviation is ahead of UTC, or else NaN. */
export function offsetOf(zone: string): number {
  const [, sign, hours, minutes = '0'] = /^([+-])(\d\d)(?::?(\d\d))?$/.exec(zone) ?? [];
  if (!sign) return ZONE_HOURS[zone.toUpperCase()] * 3600;
  const seconds = secondsOf(Number(hours), Number(minutes), 0, undefined);
  return sign === '-' ? 0 - seconds : seconds;
}

/** Seconds since midnight, or NaN if no clock shows such a time. `half` is `a` or `p` on a twelve-hour clock. */
export function secondsOf(hour: number, minute: number, second: number, half: string | undefined): number {
  if (!(hour <= (half === undefined ? 23 : 12) && minute <= 59 && second <= 59)) return NaN;
  return (half === undefined ? hour : (hour % 12) + (half === 'p' ? 12 : 0)) * 3600 + minute * 60 + second;
}

/** A count since 1970 that is at least this is in a finer unit than seconds: they would reach the year 5138. */
export const FINER_THAN_SECONDS = 1e11;
/** No count of seconds from here on can be taken for a date of eight digits. */
export const PAST_COMPACT_DATES = 21e6;

/** How many of a count since 1970 make a second, going by its size. */
export function perSecondOf(count: number): number {
  const size = Math.abs(count);
  return size < FINER_THAN_SECONDS ? 1 : size < 1e14 ? 1e3 : size < 1e17 ? 1e6 : 1e9;
}

/**
 * The time that a count since 1970 gives, where `text` is how it was written. The years around 1970 are small in any
 * unit, so there a whole hour in the file's usual unit is taken for one.
 */
export function countedTime(count: number, text: string, usual: number = 1): Time {
  const bySize = perSecondOf(count);
  const perSecond = bySize < usual && count % (3600 * usual) === 0 ? usual : bySize;
  // A double would round the last nanoseconds of a second up to the next.
  if (count > Number.MAX_SAFE_INTEGER && /^\d+$/.test(text)) return Number(BigInt(text) / BigInt(perSecond));
  return Math.floor(count / perSecond);
}

function parseDay(text: string, order: Notation['dateOrder']): Time {
  let match = YEAR_FIRST.exec(text);
  if (match) return timeOf(Number(match[1]), Number(match[3]), Number(match[4]));
  if (order === 'year-first' && (match = SHORT_YEAR_FIRST.exec(text))) {
    return timeOf(fullYear(match[1] ?? match[5]), Number(match[3] ?? match[7]), Number(match[4] ?? match[8]));
  }
  if ((match = YEAR_LAST.exec(text))) {
    const [first, second] = [Number(match[1]), Number(match[3] ?? match[5])];
    const year = fullYear(match[4] ?? match[6]);
    if (order === 'month-first') return timeOf(year, first, second);
    if (order === 'day-first') return timeOf(year, second, first);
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
export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}
