import type { Period } from '../../base/calendar.ts';
import { Failure } from '../../base/errors.ts';
import type { Series } from './search/search.ts';
import { dateOf, type Weekday, type Weekdays, weekdaysOf } from './weekdays.ts';

// Reused, as a new buffer for each record keeps the garbage collector busy.
let scratch = Buffer.allocUnsafeSlow(1024);

/**
 * Readings as they cross the shuffle: runs of consecutive weekdays (each a first day and a length, as 32-bit
 * integers), a comma, and the values as doubles, both in base64. Decimals take ten times as long to print and parse.
 */
export function packReadings(days: ArrayLike<Weekday>, values: Float64Array): string {
  const runs: number[] = [];
  for (let start = 0, end = 1; start < days.length; start = end++) {
    while (end < days.length && days[end] === days[end - 1] + 1) end++;
    runs.push(days[start], end - start);
  }
  return `${toBase64(Int32Array.from(runs))},${toBase64(values)}`;
}

/** The highest reading on each weekday of the period, and -Infinity where there is none. */
export function unpackReadings(records: Iterable<string>, period: Weekdays): Float64Array {
  const highest = new Float64Array(period.count).fill(-Infinity);
  for (const record of records) {
    const comma = record.indexOf(',');
    if (comma < 0) throw notReadings(record);
    if (scratch.length < record.length) scratch = Buffer.allocUnsafeSlow(2 * record.length);
    const runBytes = decode(record.slice(0, comma), 0, record);
    const valueBytes = decode(record.slice(comma + 1), runBytes, record);
    const runs = new Int32Array(scratch.buffer, 0, runBytes / 4);
    const values = new Float64Array(scratch.buffer, runBytes, valueBytes / 8);
    let next = 0;
    for (let run = 0; run < runs.length; run += 2) {
      const start = runs[run] - period.first;
      const end = start + runs[run + 1];
      if (end <= start || next + end - start > values.length) throw notReadings(record);
      if (start < 0 || end > period.count) throw outsidePeriod(period.first + (start < 0 ? start : end - 1));
      for (let day = start; day < end; day++, next++) if (values[next] > highest[day]) highest[day] = values[next];
    }
    if (next < values.length) throw notReadings(record);
  }
  return highest;
}

function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString('base64');
}

/** Returns how many bytes it wrote to the scratch buffer. A run and a value both take eight. */
function decode(text: string, offset: number, record: string): number {
  const bytes = scratch.write(text, offset, 'base64');
  if (bytes % 8 !== 0 || bytes !== Buffer.byteLength(text, 'base64')) throw notReadings(record);
  return bytes;
}

function notReadings(record: string): Failure {
  return new Failure(
    `${JSON.stringify(record.slice(0, 60))} is not the packed readings that a series mapper writes. See --help.`,
  );
}

function outsidePeriod(day: Weekday): Failure {
  return new Failure(`a reading of ${dateOf(day)} is outside the period. Give every script the same --from and --to.`);
}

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
