import { fixedNumber } from '../base/numbers.ts';
import type { ResultColumn } from '../protocol/columns.ts';

const DIGITS = 6;
// A double is sure of no more.
const MOST_DIGITS = 15;

/** A field as a table for people shows it: a time as its date, and a fraction rounded unless the job has done so. */
export function shownField(field: string, column: ResultColumn): string {
  if (column.time) return shownTime(field, column);
  return column.type === 'decimal' && column.decimals === undefined ? rounded(field) : field;
}

/** The column that `shownField` makes of one. */
export function shownColumn(column: ResultColumn): ResultColumn {
  return column.time ? { name: column.name, type: 'date' } : column;
}

/** `2024-01-31` or `2024-01-31 23:59:58`, if the column is marked as holding times. */
export function shownTime(field: string, { time }: ResultColumn): string {
  if (time === undefined || field === '') return field;
  const date = new Date(Number(field) * 1000);
  if (!(date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999)) return field;
  return date
    .toISOString()
    .slice(0, time === 'date' ? 10 : 19)
    .replace('T', ' ');
}

/** To six places, or to six digits if it is smaller than 1. */
function rounded(field: string): string {
  const [, whole, zeros, rest] = /^-?(\d+)\.(0*)(\d*)$/.exec(field) ?? [];
  if (whole === undefined || whole.length > MOST_DIGITS) return field;
  const places = whole === '0' ? zeros.length + DIGITS : Math.min(DIGITS, MOST_DIGITS - whole.length);
  if (zeros.length + rest.length <= places) return field;
  return fixedNumber(Number(field), places).replace(/(\.\d*[1-9])0+$|\.0+$/, '$1');
}
