import { DAY, timeOf } from '../../base/calendar.ts';
import type { Field } from '../dataset.ts';
import type { Notation } from '../layout.ts';
import { parseTime } from './dates.ts';
import { parseNumber } from './numbers.ts';

/** Why a cell cannot be read. */
export class Problem {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

export type CellReader = (cell: string) => string | number | Problem;

// Squares and sums of anything larger could overflow.
const LARGEST = 1e100;
const FIRST_TIME = timeOf(1, 1, 1);
const LAST_TIME = timeOf(9999, 12, 31) + DAY - 1;
// Accents, kana voicing marks and Hangul letters that macOS stores apart from what they belong to.
const COMBINING = /[\u0300-\u036f]|[\u1100-\u11ff]|[\u3099\u309a]/;
const EMPTY = new Problem('empty');

/** What a field makes of a cell's text. Every faster way to read a cell must agree with this one. */
export function cellReader(field: Field, notation: Notation): CellReader {
  const read = readerOfKind(field, notation);
  const empty = !field.allowEmpty ? EMPTY : field.kind === 'text' ? '' : NaN;
  return (cell) => {
    const text = cell.trim();
    return text === '' ? empty : read(text);
  };
}

/** Checks a number against its field's rules. */
function checkNumber(field: Field, value: number): number | Problem {
  if (Number.isNaN(value)) return new Problem('not a number');
  if (field.kind === 'unix-time') {
    return value >= FIRST_TIME && value <= LAST_TIME ? Math.floor(value) : new Problem('not a time in Unix seconds');
  }
  if (Math.abs(value) > LARGEST) return new Problem('larger than 1e100');
  if (field.kind === 'integer' && !Number.isInteger(value)) return new Problem('not a whole number');
  if (field.above !== undefined && value <= field.above) return new Problem(`not above ${field.above}`);
  if (field.min !== undefined && value < field.min) return new Problem(`below ${field.min}`);
  if (field.max !== undefined && value > field.max) return new Problem(`above ${field.max}`);
  return value;
}

/** `checkNumber` passes, unchanged, any number with `above < n`, `min <= n <= max`, and no fraction if `whole`. */
export function boundsOf(field: Field): { above: number; min: number; max: number; whole: boolean } {
  if (field.kind === 'unix-time') return { above: -Infinity, min: FIRST_TIME, max: LAST_TIME, whole: true };
  const { above = -Infinity, min = -LARGEST, max = LARGEST } = field;
  return { above, min, max, whole: field.kind === 'integer' };
}

export function isDate(field: Field): boolean {
  return field.kind === 'date' || field.kind === 'date-time';
}

export function isTime(field: Field): boolean {
  return isDate(field) || field.kind === 'unix-time';
}

function readerOfKind(field: Field, notation: Notation): CellReader {
  if (field.kind === 'text') return (text) => readText(field, text);
  if (isDate(field)) return (text) => readTime(field, text, notation);
  const words = new Map(Object.entries(field.words ?? {}));
  return (text) => {
    const value = parseNumber(text, notation.decimal);
    if (!Number.isNaN(value)) return checkNumber(field, value);
    const other = field.kind === 'unix-time' ? parseTime(text, notation.dateOrder) : words.get(text.toUpperCase());
    if (other !== undefined && !Number.isNaN(other)) return other;
    return new Problem(whyNotNumber(text, notation, words.size > 0));
  };
}

function readText(field: Field, text: string): string {
  const composed = COMBINING.test(text) ? text.normalize('NFC') : text;
  return field.upperCase ? composed.toUpperCase() : composed;
}

function readTime(field: Field, text: string, { dateOrder }: Notation): number | Problem {
  const time = parseTime(text, dateOrder);
  if (!Number.isNaN(time)) return field.kind === 'date' ? Math.floor(time / DAY) * DAY : time;
  if (/^\d{5}([.,]\d+)?$/.test(text)) return new Problem("a spreadsheet's day number: format the column as dates");
  if (Number.isNaN(parseTime(text, dateOrder === 'day-first' ? 'month-first' : 'day-first'))) {
    return new Problem(field.kind === 'date' ? 'not a date' : 'not a date and time');
  }
  return new Problem(
    dateOrder ? `not a ${dateOrder} date (see --date-order)` : 'could be month first or day first (see --date-order)',
  );
}

function whyNotNumber(text: string, { decimal }: Notation, hasWords: boolean): string {
  if (Number.isNaN(parseNumber(text, decimal === 'comma' ? 'point' : 'comma'))) {
    return hasWords ? 'not a number or a known word' : 'not a number';
  }
  return decimal
    ? `not a number with a decimal ${decimal} (see --decimal)`
    : 'could have a decimal mark or a thousands mark (see --decimal)';
}
