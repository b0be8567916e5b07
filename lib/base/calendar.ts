/** Seconds since 1970 of a date and time as it was written: no time zone ever applies. */
export type Time = number;

/** Both ends are included. An open end is infinite. */
export interface Period {
  from: Time;
  to: Time;
}

export const DAY = 86_400;
export const ALL_TIME: Period = { from: -Infinity, to: Infinity };

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_TO_1970 = 719_162;

/** Midnight of a day, or NaN if the calendar has no such day. It runs for every row, where `Date.UTC` is too slow. */
export function timeOf(year: number, month: number, day: number): Time {
  if (!(year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const before = DAYS_BEFORE_MONTH[month - 1];
  if (day > DAYS_BEFORE_MONTH[month] - before + (month === 2 ? leapDay : 0)) return NaN;
  return (firstDayOf(year) + before + (month > 2 ? leapDay : 0) + day - 1) * DAY;
}

/** Days since 1970. */
export function dayNumberOf(time: Time): number {
  return Math.floor(time / DAY) | 0;
}

/** The way back from `dayOf`, for `2024-01-31`, `2024-01-31 23:59` or `2024-01-31T23:59:58`. Other text throws. */
export function parseTime(text: string): Time {
  const match = /^(\d{4})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?)?$/.exec(text);
  const [year, month, day, hour, minute, second] = (match ?? []).slice(1).map((digits) => Number(digits ?? 0));
  const time = timeOf(year, month, day) + 3600 * hour + 60 * minute + second;
  if (!Number.isNaN(time)) return time;
  const fault = match ? 'that day does not exist' : 'it takes 2024-01-31, 2024-01-31 23:59 or 2024-01-31T23:59:58';
  throw new RangeError(`timeOf() cannot read ${JSON.stringify(text)}, as ${fault}.`);
}

/** NaN for an empty time. */
export function yearOf(time: Time): number {
  if (!Number.isFinite(time) && isEmpty(time)) return NaN;
  const day = dayNumberOf(time);
  // This estimate of the year is never too high, and at most one too low.
  const estimate = (((day + DAYS_TO_1970 - 1) / 365.2425) | 0) + 1;
  return day >= firstDayOf(estimate + 1) ? estimate + 1 : estimate;
}

/** `2022-01`. This and the next two give '' for an empty time. */
export const monthOf: (time: Time) => string = labeller(DAY, 7);
/** `2022-01-31` */
export const dayOf: (time: Time) => string = labeller(DAY, 10);
/** `2022-01-31 23` */
export const hourOf: (time: Time) => string = labeller(3600, 13);

/** The span of a year, a month or a day, written `2016`, `2016-03` or `2016-03-31`. */
export function periodOf(text: string): Period | undefined {
  const match = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?$/.exec(text);
  if (!match) return undefined;
  const [year, month, day] = [match[1], match[2] ?? 1, match[3] ?? 1].map(Number);
  const from = timeOf(year, month, day);
  if (Number.isNaN(from)) return undefined;
  const next = new Date(from * 1000);
  if (match[3]) next.setUTCDate(day + 1);
  else next.setUTCMonth(match[2] ? month : 12);
  return { from, to: next.getTime() / 1000 - 1 };
}

/** An empty cell reads as NaN, the field of a join's missing side is null, and a period's open end is infinite. */
function isEmpty(time: unknown): boolean {
  if (time === null || typeof time === 'number') return true;
  if (Number.isFinite(Number(time))) return false;
  throw new TypeError(`${JSON.stringify(time)} is no Time. Read it with a date field, or with timeOf().`);
}

function firstDayOf(year: number): number {
  const past = year - 1;
  return past * 365 + (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0) - DAYS_TO_1970;
}

// Labels are keys, asked for on every row, so each is made once and kept in a fixed table.
function labeller(seconds: number, length: number): (time: Time) => string {
  const slots = 1 << 13;
  const spans = new Float64Array(slots);
  const labels = new Array<string | undefined>(slots);
  return (time) => {
    if (!Number.isFinite(time) && isEmpty(time)) return '';
    const span = Math.floor(time / seconds);
    const slot = span & (slots - 1);
    const known = labels[slot];
    if (known !== undefined && spans[slot] === span) return known;
    spans[slot] = span;
    return (labels[slot] = new Date(span * seconds * 1000).toISOString().replace('T', ' ').slice(0, length));
  };
}
