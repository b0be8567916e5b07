import { DAY } from '../base/calendar.ts';
import { Failure, messageOf } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { plainNumber } from '../base/numbers.ts';
import { compareText } from '../base/text.ts';
import type { ColumnType, ResultColumn, ResultShape } from '../protocol/columns.ts';
import type { ColumnsSeen } from '../protocol/notes.ts';
import { cellOf, type Columns, isNumeric, shapeOf } from '../script/result-columns.ts';
import { badRow, type CallSite, mistake } from './faults.ts';
import type { Row, SortField } from './nodes.ts';
import { isSameList } from './row-json.ts';
import { encodeValue, isPlainObject, NotPlainData } from './values.ts';

// A chain's columns follow its rows. So each reducer notes the fields and the kinds of value that it printed, and the
// launcher makes the manifest's columns of that.

/** The bits of a column's `kinds`. */
const KIND = {
  null: 1,
  emptyText: 2,
  nan: 4,
  infinite: 8,
  text: 16,
  integer: 32,
  decimal: 64,
  bigint: 128,
  boolean: 256,
  list: 512,
  map: 1024,
  /** It printed as another value would. */
  rounded: 2048,
  /** Its declared type orders it otherwise than the shuffle did. */
  reordered: 4096,
};
const EMPTY = KIND.null | KIND.emptyText | KIND.nan | KIND.infinite;
const NUMBERS = KIND.integer | KIND.decimal;

/** The column of a result whose rows are no objects. */
const ONLY_COLUMN = 'value';
const MOST_FIELD_LISTS = 1000;

/** Prints rows as cells, and keeps what the launcher needs to know of them. */
export class RowPrinter {
  private names: readonly string[] | undefined;
  private kinds: number[] = [];
  private columns: (ResultColumn | undefined)[] = [];
  private readonly fieldLists = new Map<string, string[]>();
  private latestFields: string[] = [];
  private readonly declared: Map<string, ResultColumn>;
  private readonly site: CallSite;

  /** Without `names`, the first row decides the columns. */
  constructor(columns: Columns, site: CallSite, names?: readonly string[]) {
    this.declared = declaredColumns(columns);
    this.site = site;
    if (names) this.useColumns(names);
  }

  /** Undefined until it has printed a row. */
  get seen(): ColumnsSeen | undefined {
    const { names, kinds, fieldLists } = this;
    return names && fieldLists.size > 0
      ? { names: [...names], kinds, fieldLists: [...fieldLists.values()] }
      : undefined;
  }

  /** Whether a row had a field that no column shows. */
  get extraField(): string | undefined {
    return this.latestFields.find((name) => !this.names?.includes(name));
  }

  cellsOf(given: unknown): string[] {
    const row = isPlainObject(given) ? given : { [ONLY_COLUMN]: given };
    const fields = Object.keys(row);
    if (!isSameList(fields, this.latestFields) || this.fieldLists.size === 0) this.noteFields(fields, given);
    const names = this.names ?? [];
    const isUsual = isSameList(fields, names);
    const cells = new Array<string>(names.length);
    let i = 0;
    try {
      for (; i < names.length; i++)
        cells[i] = this.cellOf(isUsual || Object.hasOwn(row, names[i]) ? row[names[i]] : null, i);
    } catch (error) {
      if (error instanceof NotPlainData && row === given) error.path.unshift(names[i]);
      const fault = error instanceof NotPlainData ? error.describe() : messageOf(error);
      throw badRow(this.site, `a row of the result cannot be printed: ${fault}`, given);
    }
    return cells;
  }

  private noteFields(fields: string[], row: unknown): void {
    this.latestFields = fields;
    this.fieldLists.set(JSON.stringify(fields), fields);
    if (fields.length === 0) throw badRow(this.site, 'a row of the result has no fields.', row);
    if (this.fieldLists.size > MOST_FIELD_LISTS) {
      const advice = 'Put names that come from the data in a list or an object inside the row.';
      throw badRow(
        this.site,
        `the result's rows have over ${MOST_FIELD_LISTS} different sets of fields. ${advice}`,
        row,
      );
    }
    if (!this.names) this.useColumns(fields);
  }

  private useColumns(names: readonly string[]): void {
    this.names = names;
    this.kinds = names.map(() => 0);
    this.columns = names.map((name) => this.declared.get(name));
  }

  private cellOf(value: unknown, index: number): string {
    const kind = kindOf(value);
    const column = this.columns[index];
    this.kinds[index] |= kind;
    if (kind & EMPTY) return '';
    if (!column || (column.type === 'text' && kind !== KIND.text) || (column.type === 'list' && kind === KIND.list)) {
      if (column?.type === 'text') this.kinds[index] |= KIND.reordered;
      if (typeof value === 'string') return value;
      return typeof value === 'number' ? plainNumber(value) : encodeValue(value, 'result');
    }
    const cell = declaredCell(value, column);
    if (
      typeof value === 'number' &&
      (isNumeric(column) ? Number(cell) !== value : column.type !== 'date' || value % DAY !== 0)
    ) {
      this.kinds[index] |= KIND.rounded;
    }
    return cell;
  }
}

export function declaredColumns(columns: Columns): Map<string, ResultColumn> {
  return new Map(shapeOf({ columns, order: [] }).columns.map((column) => [column.name, column]));
}

/** A value as it reads back from a column of a declared type. */
export function asDeclared(value: unknown, column: ResultColumn): unknown {
  if (typeof value !== 'number' || ['list', 'map'].includes(column.type)) return value;
  if (!Number.isFinite(value)) return null;
  const cell = declaredCell(value, column);
  return isNumeric(column) ? Number(cell) : cell;
}

function declaredCell(value: unknown, column: ResultColumn): string {
  if (column.type === 'text' && typeof value === 'number') return plainNumber(value);
  return cellOf(column.type === 'map' && isPlainObject(value) ? Object.entries(value) : value, column);
}

function kindOf(value: unknown): number {
  switch (typeof value) {
    case 'string':
      return value === '' ? KIND.emptyText : KIND.text;
    case 'number':
      if (Number.isFinite(value)) return Number.isInteger(value) ? KIND.integer : KIND.decimal;
      return Number.isNaN(value) ? KIND.nan : KIND.infinite;
    case 'bigint':
      return KIND.bigint;
    case 'boolean':
      return KIND.boolean;
    default:
      return value === null ? KIND.null : Array.isArray(value) ? KIND.list : KIND.map;
  }
}

/** What is known of a result before it is run. */
export interface Expected {
  site: CallSite;
  declared: Columns;
  /** The columns that the reducers were told to print, if they were. */
  names: readonly string[] | undefined;
  /** The fields that every row starts with. */
  keys: readonly string[];
  order: readonly SortField[];
  /** The order's column up to which rows that print alike were sent to one reducer. */
  roundedField: number | undefined;
}

/** The columns that show every field of every row, in an order that does not depend on which task saw which row. */
export function columnNamesOf(seen: readonly ColumnsSeen[], { names, keys, declared }: Expected): readonly string[] {
  if (names) return names;
  const firsts = seen.filter((each) => each.isFirstOfConcat).flatMap(({ fieldLists }) => fieldLists.map(String));
  const printed = seen.filter((each) => !each.isFirstOfConcat).flatMap(({ fieldLists }) => fieldLists);
  const rank = (list: string[]): number => (firsts.includes(String(list)) ? 0 : 1);
  printed.sort((a, b) => rank(a) - rank(b) || b.length - a.length || compareText(String(a), String(b)));
  const found = new Set(printed.length > 0 ? printed.flat() : [...keys, ...Object.keys(declared)]);
  return found.size > 0 ? [...found] : [ONLY_COLUMN];
}

/** The result's shape, and whether several reducers' parts merge into the order that a single one would write. */
export function shapeSeen(seen: readonly ColumnsSeen[], expected: Expected): { shape: ResultShape; canMerge: boolean } {
  const names = columnNamesOf(seen, expected);
  const declared = declaredColumns(expected.declared);
  const printed = seen.filter((each) => !each.isFirstOfConcat);
  const kindsOf = (name: string): number =>
    printed.reduce((all, each) => all | each.kinds[each.names.indexOf(name)], 0);
  const unknown = [...declared.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw mistake(
      expected.site,
      `\`columns\` names "${unknown}", but the result has ${names.join(', ')}.${nearest(unknown, names)}`,
    );
  }
  const stray = printed.flatMap(({ fieldLists }) => fieldLists.flat()).find((name) => !names.includes(name));
  if (stray !== undefined)
    throw new Failure(
      `the result has the field "${stray}" in one run and not in another. Make the job's callbacks depend on their rows alone.`,
    );

  const columns = names.map((name): ResultColumn => {
    const kinds = kindsOf(name);
    const column = declared.get(name) ?? { name, type: typeOf(kinds) };
    return column.type === 'text' && (kinds & EMPTY) === KIND.emptyText ? { ...column, emptyIsText: true } : column;
  });
  const order = expected.order.filter(({ name }) => names.includes(name));
  const { roundedField = order.length } = expected;
  const canMerge = order.slice(0, roundedField + 1).every(({ name }, index) => {
    const kinds = kindsOf(name) & ~(index === roundedField ? KIND.rounded : 0);
    const isOneOf = (...groups: number[]): boolean => groups.filter((group) => kinds & group).length <= 1;
    return (
      !(kinds & (KIND.infinite | KIND.rounded | KIND.reordered)) &&
      isOneOf(KIND.null, KIND.emptyText, KIND.nan) &&
      isOneOf(NUMBERS, KIND.bigint, KIND.boolean, KIND.text | KIND.emptyText)
    );
  });
  const sortKeys = order.map(({ name, descending }) => ({ column: name, descending }));
  const key = expected.keys.filter((name) => names.includes(name));
  return { shape: { columns, order: sortKeys, key }, canMerge };
}

function typeOf(kinds: number): ColumnType {
  const values = kinds & ~EMPTY;
  if (values === 0) return kinds & (KIND.nan | KIND.infinite) ? 'decimal' : 'text';
  if ((values & ~(KIND.integer | KIND.bigint)) === 0) return 'integer';
  if ((values & ~(NUMBERS | KIND.bigint)) === 0) return 'decimal';
  return values === KIND.boolean ? 'boolean' : values === KIND.list ? 'list' : values === KIND.map ? 'map' : 'text';
}

/** A row as the user's types describe it, with its declared columns rounded as they print. */
export function rowAsDeclared(row: unknown, declared: ReadonlyMap<string, ResultColumn>): unknown {
  if (!isPlainObject(row)) return row;
  const entries = Object.entries(row).map(([name, value]) => {
    const column = declared.get(name);
    return [name, column ? asDeclared(value, column) : value];
  });
  return Object.fromEntries(entries) as Row;
}
