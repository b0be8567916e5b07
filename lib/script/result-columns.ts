import type { ColumnType, ResultColumn, ResultShape } from '../protocol/columns.ts';
import { fixedNumber, plainNumber } from '../base/numbers.ts';

export type ColumnSpec = ColumnType | { type: 'decimal' | 'map'; decimals: number };
export type Columns = Readonly<Record<string, ColumnSpec>>;

interface ValueOfType {
  text: string;
  date: string;
  month: string;
  hour: string;
  integer: number | bigint;
  decimal: number;
  list: Iterable<string | number>;
  map: Iterable<readonly [string | number, number]>;
  boolean: boolean;
}

/** Null, and a number that is not finite, print as an empty field. */
export type ResultRow<C extends Columns> = {
  [Name in keyof C]:
    ValueOfType[C[Name] extends { type: infer T extends ColumnType } ? T : C[Name] & ColumnType] | null;
};

/** How a job declares its result. */
export interface ResultSpec<C extends Columns = Columns> {
  columns: C;
  /** The columns that order it. `-name` is descending. */
  order: readonly string[];
  /** The columns that tell one row from another, if they are not those of `order`. */
  key?: readonly string[];
}

const DEFAULT_DECIMALS = 4;

export function shapeOf({ columns, order, key }: ResultSpec): ResultShape {
  const sortKeys = order.map((name) => ({ column: name.replace(/^-/, ''), descending: name.startsWith('-') }));
  return {
    columns: Object.entries(columns).map(([name, spec]) => {
      if (typeof spec === 'object') return { name, type: spec.type, decimals: spec.decimals };
      return spec === 'decimal' || spec === 'map'
        ? { name, type: spec, decimals: DEFAULT_DECIMALS }
        : { name, type: spec };
    }),
    order: sortKeys,
    key: [...(key ?? sortKeys.map(({ column }) => column))],
  };
}

export function isNumeric({ type }: ResultColumn): boolean {
  return type === 'integer' || type === 'decimal';
}

/** A value as it is printed, before escaping. */
export function cellOf(value: unknown, { name, type, decimals = 0 }: ResultColumn): string {
  if (value === null) return '';
  if (value === undefined) throw new TypeError(`A result row has no "${name}". Use null for an empty field.`);
  switch (type) {
    case 'integer':
    case 'decimal':
      if (typeof value === 'bigint' || (decimals === 0 && Number.isSafeInteger(value))) return `${value as number}`;
      if (typeof value !== 'number') throw new TypeError(`The result column "${name}" takes a number.`);
      return Number.isFinite(value) ? fixedNumber(value, decimals) : '';
    case 'list':
      if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return JSON.stringify(value);
      return `[${Array.from(value as ValueOfType['list'], jsonOf).join()}]`;
    case 'map': {
      const entries = [];
      for (const [key, amount] of value as ValueOfType['map']) entries.push(entryOf(key, amount, decimals));
      return `{${entries.join()}}`;
    }
    default:
      return `${value as string}`;
  }
}

function jsonOf(item: string | number): string {
  return typeof item === 'number' && Number.isFinite(item) ? plainNumber(item) : JSON.stringify(item);
}

function entryOf(key: string | number, amount: number, decimals: number): string {
  return `${typeof key === 'number' ? `"${key}"` : JSON.stringify(key)}:${Number.isFinite(amount) ? fixedNumber(amount, decimals) : 'null'}`;
}
