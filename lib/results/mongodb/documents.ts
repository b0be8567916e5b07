import { BSON, Decimal128, Double, Long, type Document } from 'mongodb';
import { randomUUID } from 'node:crypto';
import { Failure } from '../../base/errors.ts';
import { parseJson } from '../../base/json.ts';
import type { ColumnType, ResultColumn } from '../../protocol/columns.ts';
import { excerpt, type Row, millisecondsOf } from '../rows.ts';

// A double gives back any number of this many digits.
const DOUBLE_DIGITS = 15;
const MOST_BYTES = 16 << 20;
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.]*(?:[eE][+-]?\d+)?/g;
const LONG_NUMBER_MARK = randomUUID();

const asDate = (field: string): Date => new Date(millisecondsOf(field));
const CONVERTERS: Record<ColumnType, (field: string) => unknown> = {
  text: (field) => field,
  boolean: (field) => field === 'true',
  integer: exactInteger,
  decimal: (field) => (fitsDouble(field) ? new Double(Number(field)) : Decimal128.fromString(field)),
  date: asDate,
  month: asDate,
  hour: asDate,
  list: parseExactly,
  map: parseExactly,
};

/** `_id` is the row's number, from 1, so sorting by it gives the result's order. */
export function documentOf(row: Row, rowNumber: number, columns: readonly ResultColumn[]): Document {
  const fields = columns.map(({ name, type, emptyIsText }, index): [string, unknown] => {
    try {
      return [name, row[index] === '' && !emptyIsText ? null : CONVERTERS[type](row[index])];
    } catch {
      throw new Failure(
        `row ${rowNumber}, column ${name}: ${excerpt(row[index])} has more digits than the 34 that MongoDB keeps. ` +
          'Round it in the job, or make the column text.',
      );
    }
  });
  const document = storable(Object.fromEntries<unknown>([['_id', rowNumber], ...fields])) as Document;
  // No character grows to more than 16 bytes, so only the rare long row needs measuring.
  if (
    row.some((field) => field.length * row.length > MOST_BYTES / 16) &&
    BSON.calculateObjectSize(document) > MOST_BYTES
  ) {
    throw new Failure(`row ${rowNumber} is larger than the 16 MiB that a MongoDB document holds. Export it as jsonl.`);
  }
  return document;
}

/** The driver takes an object with this key for one of its own types. It stores a Map as the same document. */
function storable(value: unknown): unknown {
  const hasKey = typeof value === 'object' && value !== null && Object.hasOwn(value, '_bsontype');
  return hasKey ? new Map(Object.entries(value)) : value;
}

function exactInteger(digits: string): Long | Decimal128 {
  if (digits.length <= DOUBLE_DIGITS) return Long.fromNumber(Number(digits));
  const value = BigInt(digits);
  return BigInt.asIntN(64, value) === value ? Long.fromBigInt(value) : Decimal128.fromString(digits);
}

function fitsDouble(digits: string): boolean {
  return digits.length <= DOUBLE_DIGITS || String(Number(digits)) === digits.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1');
}

// JSON.parse rounds long numbers, so those cross it as marked strings.
function parseExactly(json: string): unknown {
  if (!/[\d.]{16}|_bsontype/.test(json)) return parseJson(json);
  const marked = json.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || fitsDouble(token) ? token : `"${LONG_NUMBER_MARK}${token}"`,
  );
  return parseJson(marked, (_name, value: unknown) => {
    if (typeof value !== 'string' || !value.startsWith(LONG_NUMBER_MARK)) return storable(value);
    const digits = value.slice(LONG_NUMBER_MARK.length);
    return /^-?\d+$/.test(digits) ? exactInteger(digits) : Decimal128.fromString(digits);
  });
}
