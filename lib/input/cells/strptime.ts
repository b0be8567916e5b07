import { DAY, type Time, timeOf, yearOf } from '../../base/calendar.ts';
import type { Notation } from '../layout.ts';
import { type CellReader, Problem, TIME_BOUNDS } from './cell.ts';
import { fullYear, MONTHS, offsetOf, type OffsetRule, secondsOf } from './dates.ts';

// Libraries that parse by a pattern give an instant in the machine's zone, and most roll 31 February over into March.

type Part = 'year' | 'month' | 'day' | 'dayOfYear' | 'hour' | 'halfHour' | 'half' | 'minute' | 'second' | 'offset';

interface Directive {
  /** For a number, the most digits. It may have fewer, except beside another number. */
  digits?: number;
  pattern?: string;
  part?: Part;
  parse?: (text: string) => number;
}

// As in strptime, where a format has no year.
const DEFAULT_YEAR = 1900;
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');

const month: Directive = {
  pattern: `${namesIn(MONTHS)}|sept`,
  part: 'month',
  parse: (text) => MONTHS.findIndex((name) => name.startsWith(text.toLowerCase())) + 1,
};

const DIRECTIVES: Record<string, Directive> = {
  Y: { digits: 4, pattern: '\\d{4}', part: 'year' },
  y: { digits: 2, pattern: '\\d\\d', part: 'year', parse: fullYear },
  m: { digits: 2, part: 'month' },
  b: month,
  B: month,
  d: { digits: 2, part: 'day' },
  e: { digits: 2, pattern: '\\d\\d| ?\\d', part: 'day' },
  j: { digits: 3, part: 'dayOfYear' },
  a: { pattern: namesIn(WEEKDAYS) },
  A: { pattern: namesIn(WEEKDAYS) },
  H: { digits: 2, part: 'hour' },
  I: { digits: 2, part: 'halfHour' },
  p: { pattern: '[ap]m', part: 'half', parse: (text) => (/^p/i.test(text) ? 12 : 0) },
  M: { digits: 2, part: 'minute' },
  S: { digits: 2, part: 'second' },
  f: { digits: 9, pattern: '\\d{1,9}' },
  z: { pattern: 'Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?', part: 'offset', parse: offsetOf },
};

/** Reads a trimmed cell by a `strptime` pattern, which `checkRules` has passed. */
export function formatReader(format: string, notation: Notation, offsetRule?: OffsetRule): CellReader {
  const pieces: string[] = format.trim().match(/%.|\s+|[^%\s]+/gs) ?? [];
  const directives = pieces.map((piece) => (/^%[^%]/.test(piece) ? DIRECTIVES[piece[1]] : undefined));
  const patterns = pieces.map((piece, i) => {
    if (!directives[i])
      return /^\s/.test(piece) ? '\\s+' : piece.replace('%%', '%').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    const { digits, pattern } = directives[i];
    const isCrowded = [directives[i - 1], directives[i + 1]].some((beside) => beside?.digits);
    return `(${pattern ?? `\\d{${isCrowded ? digits : 1},${digits}}`})`;
  });
  const whole = new RegExp(`^${patterns.join('')}$`, 'i');
  const groups = directives.filter((directive) => directive !== undefined);
  const misfit = new Problem(`not a time in the format ${format}`);
  return (text) => {
    const match = whole.exec(text);
    const time = match ? timeOfMatch(match, groups, offsetRule) : storedTime(text, notation);
    return Number.isNaN(time) ? misfit : time;
  };
}

function timeOfMatch(match: RegExpExecArray, groups: Directive[], offsetRule?: OffsetRule): Time {
  const parts: Partial<Record<Part, number>> = {};
  for (const [i, directive] of groups.entries()) {
    if (!directive.part) continue;
    const value = (directive.parse ?? Number)(match[i + 1]);
    if ((parts[directive.part] ??= value) !== value) return NaN;
  }
  const { halfHour, half = 0, minute = 0, second = 0, offset } = parts;
  if (halfHour !== undefined && !(halfHour >= 1 && halfHour <= 12)) return NaN;
  const hour = halfHour === undefined ? (parts.hour ?? 0) : (halfHour % 12) + half;
  const written = midnightOf(parts) + secondsOf(hour, minute, second, undefined);
  return offsetRule && offset !== undefined && !Number.isNaN(written) ? offsetRule(written, offset) : written;
}

function midnightOf({ year = DEFAULT_YEAR, month, day, dayOfYear }: Partial<Record<Part, number>>): Time {
  const dated = timeOf(year, month ?? 1, day ?? 1);
  if (dayOfYear === undefined) return dated;
  const counted = timeOf(year, 1, 1) + (dayOfYear - 1) * DAY;
  const agrees = month === undefined || day === undefined || dated === counted;
  return agrees && dayOfYear > 0 && yearOf(counted) === year ? counted : NaN;
}

/** A time that Parquet stores as such is in no format. As text it is `@` and its seconds. */
function storedTime(text: string, { countedDates }: Notation): Time {
  const time = countedDates && /^@-?\d+$/.test(text) ? Number(text.slice(1)) : NaN;
  return time >= TIME_BOUNDS.min && time <= TIME_BOUNDS.max ? time : NaN;
}

/** Each name, whole or as its first three letters. */
function namesIn(names: readonly string[]): string {
  return names.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|');
}
