import { DAY } from '../../base/calendar.ts';
import { TIME_BOUNDS } from '../cells/cell.ts';

const TIMESTAMP_TYPE = 10;
// The fields of Arrow's tables that lead to a zone: Message.header, Schema.fields, then those of a Field and a Timestamp.
const [HEADER, FIELDS, NAME, TYPE_KIND, TYPE, ZONE] = [2, 1, 0, 2, 3, 1];

/** By column, the zone that Arrow recorded. Parquet itself keeps only instants, so pandas and Polars put it in this note. */
export function recordedZones(notes: readonly { key: string; value?: string }[] = []): Map<string, string> {
  const encoded = notes.find(({ key }) => key === 'ARROW:schema')?.value;
  if (encoded === undefined) return new Map();
  const bytes = Buffer.from(encoded, 'base64');
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  const fieldOf = (table: number, index: number): number | undefined => {
    const slots = table - bytes.readInt32LE(table);
    const offset = 4 + 2 * index < bytes.readUInt16LE(slots) ? bytes.readUInt16LE(slots + 4 + 2 * index) : 0;
    return offset === 0 ? undefined : table + offset;
  };
  const textOf = (at: number | undefined): string =>
    at === undefined ? '' : bytes.toString('utf8', follow(at) + 4, follow(at) + 4 + bytes.readUInt32LE(follow(at)));

  const message = follow(bytes.readInt32LE() === -1 ? 8 : 4);
  const list = follow(fieldOf(follow(fieldOf(message, HEADER) as number), FIELDS) as number);
  const zones = new Map<string, string>();
  for (let i = 0; i < bytes.readUInt32LE(list); i++) {
    const field = follow(list + 4 + 4 * i);
    if (bytes[fieldOf(field, TYPE_KIND) ?? -1] !== TIMESTAMP_TYPE) continue;
    const zone = textOf(fieldOf(follow(fieldOf(field, TYPE) as number), ZONE));
    if (zone !== '' && zone !== 'UTC') zones.set(textOf(fieldOf(field, NAME)), zone);
  }
  return zones;
}

/** Turns an instant into the time on a zone's clocks. It throws a RangeError for a zone that is not known. */
export function wallClockOf(zone: string): (time: number) => number {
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
