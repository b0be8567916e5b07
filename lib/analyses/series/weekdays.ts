import { DAY, dayNumberOf, dayOf, type Period, type Time } from '../../base/calendar.ts';

/** Counts Mondays to Fridays only, from Monday 1969-12-29. */
export type Weekday = number;

export interface Weekdays {
  first: Weekday;
  count: number;
}

const MONDAY_TO_1970 = 3;

/** Undefined on a weekend. */
export function weekdayOf(time: Time): Weekday | undefined {
  const day = dayNumberOf(time) + MONDAY_TO_1970;
  const week = Math.floor(day / 7);
  return day - 7 * week < 5 ? day - 2 * week : undefined;
}

export function weekdaysOf({ from, to }: Period): Weekdays {
  const first = firstWeekdayFrom(from);
  return { first, count: firstWeekdayFrom(to + DAY) - first };
}

/** `2022-01-31` */
export function dateOf(weekday: Weekday): string {
  return dayOf((weekday + 2 * Math.floor(weekday / 5) - MONDAY_TO_1970) * DAY);
}

function firstWeekdayFrom(time: Time): Weekday {
  return weekdayOf(time) ?? firstWeekdayFrom(time + DAY);
}
