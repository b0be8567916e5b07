import { DAY, timeOf } from '../../base/calendar.ts';
import type { Field } from '../dataset.ts';
import type { Notation } from '../layout.ts';
import { countedTime, FINER_THAN_SECONDS, type OffsetRule, parseTime, PAST_COMPACT_DATES } from './dates.ts';
import { parseBigint, parseNumber } from './numbers.ts';

/** Why a cell cannot be read. */
export class Problem {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

export type Value = string | number | bigint | boolean | null | Value[];
export type CellReader = (cell: string) => Value | Problem;

/** The readers that few jobs need. `loadReaders` puts each here, so that no other job has to load it. */
export const lateReaders: {
  list?: (field: Field, notation: Notation, dropOffset?: OffsetRule) => CellReader;
  /** The texts in a list's cell whose notation may be in doubt. */
  itemsInDoubt?: (field: Field, cell: string) => string[];
  format?: (format: string, notation: Notation, offsetRule?: OffsetRule) => CellReader;
  zone?: (zone: string) => OffsetRule;
} = {};

// Squares and sums of anything larger could overflow.
const LARGEST = 1e100;
const FIRST_TIME = timeOf(1, 1, 1);
const LAST_TIME = timeOf(9999, 12, 31) + DAY - 1;
// Accents, kana voicing marks and Hangul letters that macOS stores apart from what they belong to.
const COMBINING = /[\u0300-\u036f]|[\u1100-\u11ff]|[\u3099\u309a]/;
const SPACE = 32;
const EQUALS = 61;
const BACKSLASH = 92;
const EMPTY = new Problem('empty');
export const NO_VALUE = /^(?:null|#?n\/a|na|none|nan)$/i;
const TRUE = /^(?:true|yes|y|t|1)$/i;
const FALSE = /^(?:false|no|n|f|0)$/i;
const NO_BOOLEAN = new Problem('not true or false');
const COUNT = /^-?\d+(?:\.\d+)?(?:e\+?\d+)?$/i;
// A smaller count in a date's place is more likely a year, a spreadsheet's day number or a date with a digit missing.
const LEAST_COUNTED_DATE = 1e8;

/** What a field makes of a cell's text. Every faster way to read a cell must agree with this one. */
export function cellReader(field: Field, notation: Notation, dropOffset?: OffsetRule): CellReader {
  const read = readerOfKind(field, notation, dropOffset);
  const empty = takesEmpty(field) ? blankOf(field) : EMPTY;
  const nulls = notation.isResult ? (notation.null ?? []) : ['\\N', ...(notation.null ?? [])];
  const hasNullWords = field.kind !== 'text' && field.words === undefined;
  return (cell) => {
    const text = cell.trim();
    if (text === '' || nulls.includes(text)) return empty;
    // Excel keeps leading zeros in a formula that is only a text.
    const isFormula = text[0] === '=' && !notation.isResult && /^="[^"]*"$/.test(text);
    const meant = isFormula ? text.slice(2, -1).trim() : text;
    const value = meant === '' ? empty : read(meant);
    return value instanceof Problem && hasNullWords && NO_VALUE.test(meant) ? empty : value;
  };
}

/** Whether the first bytes of a text cell show that `cellReader` will not find it empty, `--null` aside. */
export function isPlainlyFilled(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  return at < end && bytes[at] > SPACE && bytes[at] < 0x80 && bytes[at] !== BACKSLASH && bytes[at] !== EQUALS;
}

/** What a date field makes of a cell that is known to hold seconds since 1970, whatever its format, zone or size. */
export function secondsReader(field: Field): CellReader {
  return (cell) => {
    if (cell === '') return takesEmpty(field) ? blankOf(field) : EMPTY;
    const time = Math.floor(Number(cell));
    if (!(time >= FIRST_TIME && time <= LAST_TIME)) return new Problem('not a time since 1970');
    return field.kind === 'date' ? Math.floor(time / DAY) * DAY : time;
  };
}

/** What an empty cell reads as, where it is allowed. */
export function blankOf({ kind }: Field): Value {
  if (kind === 'text') return '';
  if (kind === 'list') return [];
  return kind === 'bigint' || kind === 'boolean' ? null : NaN;
}

export function takesEmpty({ kind, allowEmpty }: Field): boolean {
  return allowEmpty === true || kind === 'list';
}

/** Whether a field's values are doubles, as times are too. */
export function isDouble({ kind }: Field): boolean {
  return kind !== 'text' && kind !== 'bigint' && kind !== 'boolean' && kind !== 'list';
}

/** Checks a number against its field's rules. */
function checkNumber<N extends number | bigint>(field: Field, value: N): N | Problem {
  if (value > LARGEST || value < -LARGEST) return new Problem('larger than 1e100');
  if (field.kind === 'integer' && !Number.isSafeInteger(value)) {
    return new Problem(Number.isInteger(value) ? 'beyond 2^53, which only field.bigint() reads' : 'not a whole number');
  }
  if (field.above !== undefined && value <= field.above) return new Problem(`not above ${field.above}`);
  if (field.min !== undefined && value < field.min) return new Problem(`below ${field.min}`);
  if (field.max !== undefined && value > field.max) return new Problem(`above ${field.max}`);
  return value;
}

interface Bounds {
  above: number;
  min: number;
  max: number;
  whole: boolean;
}

export const TIME_BOUNDS: Bounds = { above: -Infinity, min: FIRST_TIME, max: LAST_TIME, whole: true };

/**
 * A field takes any number with `above < n`, `min <= n <= max`, and no fraction if `whole`. It takes it unchanged,
 * except that a Unix time is then divided by `perSecondOf` it.
 */
export function boundsOf(field: Field, { perSecond }: Notation): Bounds {
  if (field.kind === 'unix-time') {
    const min = perSecond ? (FINER_THAN_SECONDS * perSecond) / 1000 : PAST_COMPACT_DATES;
    return { above: -Infinity, min, max: Number.MAX_SAFE_INTEGER, whole: true };
  }
  const whole = field.kind === 'integer';
  const largest = whole ? Number.MAX_SAFE_INTEGER : LARGEST;
  const { above = -Infinity, min = -largest, max = largest } = field;
  return { above: Number(above), min: Math.max(Number(min), -largest), max: Math.min(Number(max), largest), whole };
}

export function isDate(field: Field): boolean {
  return field.kind === 'date' || field.kind === 'date-time';
}

export function isTime(field: Field): boolean {
  return isDate(field) || field.kind === 'unix-time';
}

function readerOfKind(field: Field, notation: Notation, offsetRule?: OffsetRule): CellReader {
  if (field.kind === 'text') return (text) => readText(field, text);
  if (field.kind === 'boolean') return (text) => TRUE.test(text) || (FALSE.test(text) ? false : NO_BOOLEAN);
  if (field.kind === 'list') return loaded(lateReaders.list)(field, notation, offsetRule);
  if (isDate(field)) return dateReader(field, notation, offsetRule);
  if (field.kind === 'unix-time') return (text) => readUnixTime(text, notation, offsetRule);
  const words = new Map(Object.entries(field.words ?? {}).map(([word, value]) => [word.toUpperCase(), value]));
  return (text) => {
    const value = parseNumber(text, notation.decimal);
    if (Number.isNaN(value)) {
      const word = words.get(text.toUpperCase());
      if (word === undefined) return new Problem(whyNotNumber(text, notation, words.size > 0));
      return field.kind === 'bigint' ? BigInt(word) : Number(word);
    }
    if (field.kind !== 'bigint' || Math.abs(value) > LARGEST) return checkNumber(field, value);
    const exact = parseBigint(text, notation.decimal);
    return exact === undefined ? new Problem('not a whole number with all its digits') : checkNumber(field, exact);
  };
}

function dateReader(field: Field, notation: Notation, dropOffset?: OffsetRule): CellReader {
  const { format, zone } = field;
  const offsetRule = zone === undefined ? dropOffset : loaded(lateReaders.zone)(zone);
  const read: CellReader =
    format === undefined
      ? (text) => readTime(field, text, notation, offsetRule)
      : loaded(lateReaders.format)(format, notation, offsetRule);
  if (field.kind !== 'date') return read;
  return (text) => {
    const time = read(text);
    return typeof time === 'number' ? Math.floor(time / DAY) * DAY : time;
  };
}

function loaded<Reader>(reader: Reader | undefined): Reader {
  if (reader === undefined) throw new Error('a cell was read before loadReaders() was awaited for its field');
  return reader;
}

function readUnixTime(text: string, notation: Notation, offsetRule?: OffsetRule): number | Problem {
  const written = parseTime(text, notation.dateOrder, offsetRule);
  if (!Number.isNaN(written)) return written;
  const count = parseNumber(text, notation.decimal);
  if (Number.isNaN(count)) return new Problem(whyNotNumber(text, notation, false));
  const time = countedTime(count, text, notation.perSecond);
  return time >= FIRST_TIME && time <= LAST_TIME ? time : new Problem('not a time since 1970');
}

function countedDate(text: string, { countedDates, perSecond }: Notation): number {
  if (!countedDates || !COUNT.test(text)) return NaN;
  const count = Number(text);
  const isCount = Math.abs(count) >= LEAST_COUNTED_DATE || count % (DAY * (perSecond ?? 1)) === 0;
  const time = countedTime(count, text, perSecond);
  return isCount && (count !== 0 || perSecond) && time >= FIRST_TIME && time <= LAST_TIME ? time : NaN;
}

function readText(field: Field, text: string): string {
  const composed = COMBINING.test(text) ? text.normalize('NFC') : text;
  return field.upperCase ? composed.toUpperCase() : composed;
}

function readTime(field: Field, text: string, notation: Notation, offsetRule?: OffsetRule): number | Problem {
  const { dateOrder } = notation;
  const written = parseTime(text, dateOrder, offsetRule);
  const time = Number.isNaN(written) ? countedDate(text, notation) : written;
  if (!Number.isNaN(time)) return time;
  if (field.zone !== undefined && !Number.isNaN(parseTime(text, dateOrder))) {
    return new Problem(`in a zone whose offset is not known, so it cannot be moved to ${field.zone}`);
  }
  if (/^\d{5}([.,]\d+)?$/.test(text)) return new Problem("a spreadsheet's day number: format the column as dates");
  if (!Number.isNaN(parseTime(text, 'year-first')) && /^\d\d-/.test(text) && text.length === 8) {
    return new Problem('a date only if its year is first (see --date-order)');
  }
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
