import { COLUMN_TYPES, type ColumnType, type ResultColumn, type ResultShape } from '../protocol/columns.ts';
import { Failure } from '../base/errors.ts';
import { checkSettings, checkValue, expected, oneOf, wholeNumberFrom } from '../base/settings.ts';
import { fixedNumber, plainNumber } from '../base/numbers.ts';
import { shortened } from '../base/text.ts';
import { parseValue, textOf } from './values.ts';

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
const HAS_DECIMALS: readonly ColumnType[] = ['decimal', 'map'];
/** What datasets and other tools call our types. */
const OTHER_TYPE_NAMES: Readonly<Record<string, string>> = {
  number: "'integer' or 'decimal'",
  float: "'decimal'",
  double: "'decimal'",
  int: "'integer'",
  bigint: "'integer'",
  string: "'text'",
};
const TEXT_OF = { date: 'dayOf', month: 'monthOf', hour: 'hourOf' };

/** No type checker has seen a user's job, so this refuses what types would have. */
export function checkColumns(columns: Columns): void {
  for (const [name, spec] of Object.entries(columns)) {
    const type: unknown = typeof spec === 'object' ? spec?.type : spec;
    if (typeof type === 'string' && Object.hasOwn(OTHER_TYPE_NAMES, type))
      throw new Failure(`the column "${name}" has the type "${type}", which is none. Use ${OTHER_TYPE_NAMES[type]}.`);
    checkValue(`The type of the column "${name}"`, type, oneOf(COLUMN_TYPES));
    if (typeof spec !== 'object') continue;
    const settings = { type: expected.text, decimals: wholeNumberFrom(0) };
    checkSettings(`the column "${name}"`, spec, settings, {
      places: 'decimals',
      scale: 'decimals',
      digits: 'decimals',
    });
  }
}

export function shapeOf({ columns, order, key }: ResultSpec): ResultShape {
  const sortKeys = order.map((name) => ({ column: name.replace(/^-/, ''), descending: name.startsWith('-') }));
  return {
    columns: Object.entries(columns).map(([name, spec]) => {
      const { type, decimals } = typeof spec === 'object' ? spec : { type: spec, decimals: undefined };
      const places = decimals ?? (HAS_DECIMALS.includes(type) ? DEFAULT_DECIMALS : undefined);
      return places === undefined ? { name, type } : { name, type, decimals: places };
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
      if (typeof value !== 'object') throw new TypeError(`The result column "${name}" takes a list.`);
      if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return JSON.stringify(value);
      return `[${Array.from(value as ValueOfType['list'], jsonOf).join()}]`;
    case 'map': {
      if (typeof value !== 'object' || !(Symbol.iterator in value))
        throw new TypeError(`The result column "${name}" takes a Map, or pairs such as Object.entries() gives.`);
      const entries = [];
      for (const [key, amount] of value as ValueOfType['map']) entries.push(entryOf(key, amount, decimals));
      return `{${entries.join()}}`;
    }
    case 'date':
    case 'month':
    case 'hour':
      if (typeof value === 'string') return value;
      throw new TypeError(
        `The result column "${name}" takes a ${type} as text. Of a Time, write ${TEXT_OF[type]}(time).`,
      );
    default:
      return typeof value === 'string' ? value : plainText(value, name);
  }
}

/** As `cellOf`, with no number rounded. */
export function exactCellOf(value: unknown, column: ResultColumn): string {
  const cell = cellOf(value, column);
  if (cell === '' || typeof value === 'bigint') return cell;
  if (isNumeric(column)) return plainNumber(value as number);
  return column.type === 'map' && (value instanceof Map || Array.isArray(value))
    ? JSON.stringify(Object.fromEntries(value as ValueOfType['map']))
    : cell;
}

function plainText(value: unknown, name: string): string {
  if (typeof value === 'number') return Number.isFinite(value) ? plainNumber(value) : '';
  const text = `${value as string}`;
  if (typeof value !== 'function' && !text.includes('[object ')) return text;
  throw new TypeError(`The result column "${name}" takes text, and was given ${shortened(text, 40)}.`);
}

function jsonOf(item: string | number): string {
  if (typeof item === 'number') return Number.isFinite(item) ? plainNumber(item) : 'null';
  if (typeof item === 'string') return JSON.stringify(item);
  // The words that a record has for NaN and undefined are no JSON, so they print as null.
  return JSON.stringify(parseValue(textOf(item ?? null)));
}

function entryOf(key: string | number, amount: number, decimals: number): string {
  if (typeof amount !== 'number' && amount !== null)
    throw new TypeError(`A map in a result holds numbers, and its entry ${JSON.stringify(key)} is a ${typeof amount}.`);
  return `${typeof key === 'number' ? `"${key}"` : JSON.stringify(key)}:${Number.isFinite(amount) ? fixedNumber(amount, decimals) : 'null'}`;
}
