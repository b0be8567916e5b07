import { dataset, type Field, field, type Selection } from '../input/dataset.ts';
import type { NamedColumn } from './columns/names.ts';
import type { Verdict } from './types/verdict.ts';

export interface Declared extends NamedColumn {
  verdict: Verdict;
}

/** The rules of a field, or of a list's item, in the order in which they are printed. */
export function rulesOf(
  { zone, allowEmpty }: Verdict,
  naming: NamedColumn['naming'] = {},
): Record<string, string | number | boolean> {
  return { ...naming, ...(zone && { zone }), ...(allowEmpty && { allowEmpty }) };
}

/** All the columns of the dataset that the printed declaration makes. */
export function selectionOf(name: string, columns: Declared[]): Selection {
  const fields = Object.fromEntries(columns.map((column) => [column.field, fieldOf(column.verdict, column.naming)]));
  return dataset({ name, fields }).select(columns.map((column) => column.field));
}

function fieldOf(verdict: Verdict, naming?: NamedColumn['naming']): Field {
  const { type, item } = verdict;
  const rules = rulesOf(verdict, naming);
  if (type === 'list') return field.list(fieldOf(item as Verdict), rules);
  return (field[type] as (rules: object) => Field)(rules);
}
