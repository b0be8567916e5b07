import type { Field } from '../dataset.ts';
import { cellReader, isDate, Problem } from './cell.ts';
import { parseTime } from './dates.ts';
import { parseNumber } from './numbers.ts';

/** Whether a cell is a date, in any order. */
export function looksLikeDate(cell: string): boolean {
  const text = cell.trim();
  // Any six digits could be a date with its year first.
  const orders = ['month-first', 'day-first', ...(/\D/.test(text) ? (['year-first'] as const) : [])] as const;
  return orders.some((order) => !Number.isNaN(parseTime(text, order)));
}

/** Whether a cell is a number, with either decimal mark. */
export function looksLikeNumber(cell: string): boolean {
  const text = cell.trim();
  return !Number.isNaN(parseNumber(text, 'point')) || !Number.isNaN(parseNumber(text, 'comma'));
}

export function looksLikeValue(cell: string): boolean {
  return /\d/.test(cell) && (looksLikeNumber(cell) || looksLikeDate(cell));
}

/** Whether a cell is of the kind that a typed field wants. */
export function suits(field: Field, cell: string): boolean {
  if (field.kind === 'boolean' || field.kind === 'list' || field.format !== undefined) {
    const notations = [
      { dateOrder: 'month-first', decimal: 'point' },
      { dateOrder: 'day-first', decimal: 'comma' },
    ] as const;
    return cell.trim() !== '' && notations.some((notation) => !(cellReader(field, notation)(cell) instanceof Problem));
  }
  return isDate(field) ? looksLikeDate(cell) : looksLikeValue(cell);
}

/** The commonest number, the largest on a tie. */
export function commonest(numbers: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0]?.[0];
}
