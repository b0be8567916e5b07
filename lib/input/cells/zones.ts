import { DAY } from '../../base/calendar.ts';
import { TIME_BOUNDS } from './cell.ts';
import type { OffsetRule } from './dates.ts';

/** Moves a time that was written with an offset to a zone's clocks. */
export function zoneRule(zone: string): OffsetRule {
  const wallClock = wallClockOf(zone);
  return (written, offset) => {
    const time = wallClock(written - offset);
    return time >= TIME_BOUNDS.min && time <= TIME_BOUNDS.max ? time : NaN;
  };
}

/** Turns an instant into the time on a zone's clocks. It throws a RangeError for a zone that is not known. */
export function wallClockOf(zone: string): (time: number) => number {
  if (zone === 'UTC') return (time) => time;
  const fixed = secondsIn(zone.replace(/^(?=[+-])/, 'GMT'));
  if (/^[+-]/.test(zone) && fixed !== undefined) return (time) => time + fixed;
  const format = new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
  const offsetAt = (time: number): number => secondsIn(format.format(time * 1000)) ?? 0;
  // Asking is slow, so a span is halved only while the clocks change in it.
  const offsets = new Map<number, number>();
  const remembered = (time: number): number =>
    offsets.get(time) ?? (offsets.set(time, offsetAt(time)).get(time) as number);
  return (time) => {
    if (!(time > TIME_BOUNDS.min && time < TIME_BOUNDS.max)) return time;
    for (let span = 2 ** Math.floor(Math.log2(DAY)); ; span /= 2) {
      const start = Math.floor(time / span) * span;
      if (span === 1 || remembered(start) === remembered(start + span)) return time + remembered(start);
    }
  };
}

function secondsIn(text: string): number | undefined {
  const [, sign, hours, minutes = '0', seconds = '0'] = /GMT([+−-])(\d\d):?(\d\d)?(?::(\d\d))?$/.exec(text) ?? [];
  return sign ? (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) : undefined;
}
