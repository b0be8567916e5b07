import type { DecodedArray, SchemaElement } from 'hyparquet';
import { DAY, dayOf } from '../../base/calendar.ts';
import { plainNumber } from '../../base/numbers.ts';
import { isDate, isDouble, isTime, TIME_BOUNDS } from '../cells/cell.ts';
import type { Field } from '../dataset.ts';
import { exactInteger, numbersOf, scaleOf, secondsOf, secondsOfDays } from './numbers.ts';
import type { Values } from './values.ts';

export interface Decoder {
  /** Decodes stored values, as hyparquet gives them, and may overwrite them. */
  decode(stored: DecodedArray): Values;
  /** Decodes values in the plain encoding without hyparquet, where it can. */
  decodePlain?(body: Uint8Array, count: number, isDictionary: boolean): Values;
  /** One of the decoded numbers, as a cell that reads back as it. */
  print(value: number): string;
  isStoredAsText?: boolean;
}

type NumberDecoder = Decoder & { decode(stored: DecodedArray): Float64Array };

const PER_SECOND: Record<string, number> = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

/** A column of the field's own kind is decoded to numbers. Any other becomes the text that a CSV of it would hold. */
export function decoderOf(element: SchemaElement, field: Field, wallClock?: (time: number) => number): Decoder {
  const times = timeDecoder(element, wallClock);
  if (times) {
    // A field's format is for text. `formatReader` takes a time that was stored as one in this form.
    const printed = field.format === undefined ? times : { ...times, print: (time: number) => `@${time}` };
    return isTime(field) ? printed : printing(printed);
  }
  if (!holdsNumbers(element)) return textDecoder(element);
  const numbers = { decode: (stored: DecodedArray) => numbersOf(stored, element), print: plainNumber };
  if (isDouble(field) && !isDate(field)) return numbers;
  const isWhole =
    element.type?.startsWith('INT') || (element.logical_type?.type ?? element.converted_type) === 'DECIMAL';
  if (!isWhole || scaleOf(element) !== 0) return printing(numbers);
  // An identifier may have more digits than a double.
  return fromEach((value: number | bigint) => String(exactInteger(value, element)));
}

export function holdsTimes(element: SchemaElement): boolean {
  return timeDecoder(element) !== undefined;
}

/** Whether a column's times are counted in UTC, and not on some local clock. */
export function holdsInstants({ type, logical_type, converted_type }: SchemaElement): boolean {
  if (logical_type?.type === 'TIMESTAMP') return logical_type.isAdjustedToUTC;
  return type === 'INT96' || converted_type?.startsWith('TIMESTAMP_') === true;
}

function timeDecoder(
  { type, logical_type, converted_type }: SchemaElement,
  wallClock?: (time: number) => number,
): NumberDecoder | undefined {
  if (logical_type?.type === 'DATE' || converted_type === 'DATE') {
    return {
      decode: (stored) => secondsOfDays(stored as Int32Array),
      print: (time) => printTime(time, false),
    };
  }
  const unit = logical_type?.type === 'TIMESTAMP' ? logical_type.unit : converted_type?.split('TIMESTAMP_')[1];
  if (unit === undefined && type !== 'INT96') return undefined;
  const perSecond = PER_SECOND[unit ?? 'NANOS'];
  const onTheClock = (times: Float64Array): Float64Array => (wallClock ? times.map(wallClock) : times);
  return { decode: (stored) => onTheClock(secondsOf(stored, perSecond)), print: (time) => printTime(time, true) };
}

export function holdsNumbers({ type, logical_type, converted_type }: SchemaElement): boolean {
  if (['DECIMAL', 'FLOAT16'].includes(logical_type?.type ?? converted_type ?? '')) return true;
  return type !== undefined && type !== 'BOOLEAN' && !type.endsWith('BYTE_ARRAY');
}

function textDecoder({ type, logical_type }: SchemaElement): Decoder {
  if (type === 'BOOLEAN') return fromEach(String);
  if (logical_type?.type === 'UUID') {
    return fromEach((bytes: Uint8Array) =>
      asBuffer(bytes)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
    );
  }
  return { ...fromEach((bytes: Uint8Array) => asBuffer(bytes).toString()), isStoredAsText: true };
}

function printing(numbers: NumberDecoder): Decoder {
  const cellOf = (value: number): string => (Number.isNaN(value) ? '' : numbers.print(value));
  return { decode: (stored) => Array.from(numbers.decode(stored) as Float64Array, cellOf), print: String };
}

function fromEach<Stored>(cellOf: (value: Stored) => string): Decoder {
  return { decode: (stored) => Array.from(stored as Iterable<Stored>, (value) => cellOf(value)), print: String };
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function printTime(time: number, withClock: boolean): string {
  if (time < TIME_BOUNDS.min || time > TIME_BOUNDS.max) return `${plainNumber(time)} seconds from 1970`;
  if (!withClock) return dayOf(time);
  const second = time - Math.floor(time / DAY) * DAY;
  return `${dayOf(time)} ${twoDigits(second / 3600)}:${twoDigits((second / 60) % 60)}:${twoDigits(second % 60)}`;
}

function twoDigits(value: number): string {
  return String(Math.floor(value)).padStart(2, '0');
}
