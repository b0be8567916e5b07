import { Failure } from '../../base/errors.ts';
import { nearest } from '../../base/nearest.ts';
import { compareText } from '../../base/text.ts';
import type { ColumnType, ResultColumn, ResultShape } from '../../protocol/columns.ts';
import type { ColumnsSeen } from '../../protocol/notes.ts';
import type { Columns } from '../../script/result-columns.ts';
import { type CallSite, mistake } from '../graph/faults.ts';
import type { FieldType } from '../graph/known-fields.ts';
import type { SortField } from '../graph/nodes.ts';
import { declaredColumns, EMPTY, KIND, NUMBERS, ONLY_COLUMN } from '../operators/result.ts';

// The launcher makes the manifest's columns of what the reducers noted as they printed.

/** What is known of a result before it is run. */
export interface ExpectedResult {
  site: CallSite;
  declared: Columns;
  /** The columns that the reducers were told to print, if they were. */
  names: readonly string[] | undefined;
  /** The fields that every row starts with. */
  keys: readonly string[];
  order: readonly SortField[];
  /** The order's column up to which rows that print alike were sent to one reducer. */
  roundedField: number | undefined;
  /** For the fields that still have the values of an input. */
  types: ReadonlyMap<string, FieldType>;
}

/** The columns that show every field of every row, in an order that does not depend on which task saw which row. */
export function columnNamesOf(
  seen: readonly ColumnsSeen[],
  { names, keys, declared }: ExpectedResult,
): readonly string[] {
  if (names) return names;
  const firsts = seen.filter((each) => each.isFirstOfConcat).flatMap(({ fieldLists }) => fieldLists.map(String));
  const printed = seen.filter((each) => !each.isFirstOfConcat).flatMap(({ fieldLists }) => fieldLists);
  const rank = (list: string[]): number => (firsts.includes(String(list)) ? 0 : 1);
  printed.sort((a, b) => rank(a) - rank(b) || b.length - a.length || compareText(String(a), String(b)));
  const found = new Set(printed.length > 0 ? printed.flat() : [...keys, ...Object.keys(declared)]);
  return found.size > 0 ? [...found] : [ONLY_COLUMN];
}

/** The result's shape, and whether several reducers' parts merge into the order that a single one would write. */
export function shapeSeen(
  seen: readonly ColumnsSeen[],
  expected: ExpectedResult,
): { shape: ResultShape; canMerge: boolean } {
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
    const column = declared.get(name) ?? undeclaredColumn(name, kinds, expected.types.get(name));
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

function undeclaredColumn(name: string, kinds: number, type: FieldType | undefined): ResultColumn {
  const isTime = (type === 'date' || type === 'date-time') && (kinds & ~(EMPTY | NUMBERS)) === 0;
  return { name, type: typeOf(kinds), ...(isTime && { time: type }) };
}

function typeOf(kinds: number): ColumnType {
  const values = kinds & ~EMPTY;
  if (values === 0) return kinds & (KIND.nan | KIND.infinite) ? 'decimal' : 'text';
  if ((values & ~(KIND.integer | KIND.bigint)) === 0) return 'integer';
  if ((values & ~(NUMBERS | KIND.bigint)) === 0) return 'decimal';
  return values === KIND.boolean ? 'boolean' : values === KIND.list ? 'list' : values === KIND.map ? 'map' : 'text';
}
