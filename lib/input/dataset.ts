import type { Time } from '../base/calendar.ts';
import { checkDataset, checkItem, checkRules, checkSelection, type FieldKind } from './rules.ts';

export type { FieldKind };

interface NamingRules {
  /** Other names that a header may give the column. Two of them in one header are a doubt. */
  aliases?: readonly string[];
  /** An alias that wins over the others, where a header has both. */
  mainAlias?: string;
  /** Names that could mean something else, and so count only where no other does. */
  vagueAliases?: readonly string[];
  /** Its header, or its place in JSON or Parquet: `user.id`, `tags[0]`, `["a.b"]`, and for a list `commits[*].id`. */
  path?: string;
  /** Its column's place from 1, for a header that repeats its name or gives it none. JSON has no places. */
  position?: number;
}

interface CommonRules extends NamingRules {
  /** An empty cell is then no reject: it reads as `''`, as NaN for a number or a time, and otherwise as null. */
  allowEmpty?: boolean;
}

interface TextRules extends CommonRules {
  upperCase?: boolean;
}

interface NumberRules extends CommonRules {
  min?: number;
  max?: number;
  /** Like `min`, but this value itself is rejected. */
  above?: number;
  /** Words that stand for numbers. A cell may spell them in any case. */
  words?: Readonly<Record<string, number>>;
}

interface DateRules extends CommonRules {
  /** A `strptime` pattern that the whole cell must match, such as `%d/%m/%Y %H:%M`. */
  format?: string;
  /** `UTC` or an IANA name. A time that has an offset is moved to that zone's clocks. Without it, offsets are dropped. */
  zone?: string;
}

interface ListRules extends NamingRules {
  /** What a cell is cut at, unless it holds a JSON array. */
  separator?: string;
}

/** How one column of a dataset is read. A cell that breaks a rule rejects its row. */
export interface Field<Value = unknown> extends TextRules, NumberRules, DateRules, ListRules {
  kind: FieldKind;
  /** How each item of a list is read. */
  item?: Field;
  /** Never set: it carries the type of the column's values. */
  readonly value?: Value;
}

export type Fields = Readonly<Record<string, Field>>;
export type RowOf<F extends Fields> = { readonly [Name in keyof F]: Exclude<F[Name]['value'], undefined> };

type OrNull<Value, Rules> = Rules extends { allowEmpty: true } ? Value | null : Value;

export const field = {
  text: makerOf<TextRules, string>('text'),
  number: makerOf<NumberRules, number>('number'),
  /** Up to 2^53, beyond which a number would be rounded. */
  integer: makerOf<NumberRules, number>('integer'),
  /** A whole number of any size. */
  bigint: makerOf<NumberRules, unknown>('bigint') as <R extends NumberRules = object>(
    rules?: R,
  ) => Field<OrNull<bigint, R>>,
  /** Midnight of the day written. A time after the date is allowed and dropped. */
  date: makerOf<DateRules, Time>('date'),
  dateTime: makerOf<DateRules, Time>('date-time'),
  /** Seconds since 1970, or a finer unit, which its size shows, or a date. */
  unixTime: makerOf<CommonRules, Time>('unix-time'),
  /** True or false, yes or no, y or n, t or f, or 1 or 0, in any case. */
  boolean: makerOf<CommonRules, unknown>('boolean') as <R extends CommonRules = object>(
    rules?: R,
  ) => Field<OrNull<boolean, R>>,
  /** A JSON array, a Parquet list, or a cell cut at `separator`. An empty cell is an empty list. */
  list: <Item>(item: Field<Item>, rules?: ListRules, ...spare: never[]): Field<Item[]> => {
    checkItem('The first argument of field.list()', item);
    checkRules('list', rules, spare);
    return { kind: 'list', ...rules, item };
  },
};

/** The field that reads a column's single values: its own, or its list's item. */
export function scalarOf(field: Field): Field {
  return field.item ? scalarOf(field.item) : field;
}

/** Whether some cells are not of a field's kind, so that a row can be told from a header by them. */
export function isTyped(field: Field): boolean {
  return scalarOf(field).kind !== 'text';
}

function makerOf<Rules extends object, Value>(kind: FieldKind): (rules?: Rules) => Field<Value> {
  return (rules, ...spare: unknown[]) => {
    checkRules(kind, rules, spare);
    return { kind, ...rules };
  };
}

interface DatasetSpec<F extends Fields> {
  name: string;
  /** In the order of a file with no header. */
  fields: F;
  /** The columns have no agreed order, so a file without a header is refused. */
  needsHeader?: boolean;
  /** A file with no header may have further columns after these. */
  furtherColumns?: boolean;
  /** The first three fields are a name, a date and a value, and may come as a grid with either along its top. */
  wide?: boolean;
  /** Names of what is measured of one thing. Files with these along the top and the same dates are one thing each. */
  measures?: readonly string[];
  /** Files that have all of these measures are one thing each, whatever their dates. */
  tellingMeasures?: readonly string[];
}

export interface Dataset<F extends Fields = Fields> extends DatasetSpec<F> {
  /** The columns that a job needs, and the one that `--from` and `--to` apply to. */
  select<Name extends keyof F & string>(
    columns: readonly Name[],
    rules?: { period?: NoInfer<Name> },
  ): Selection<RowOf<Pick<F, Name>>>;
}

export interface Selection<Row = unknown> {
  dataset: DatasetSpec<Fields>;
  columns: readonly string[];
  period?: string;
  /** Columns whose values no one will read. They are checked like the others, but rows do not have them. */
  unread?: readonly string[];
  /** Never set: it carries the type of the rows. */
  readonly row?: Row;
}

/** Stands for plain lines wherever a selection is wanted. */
export const LINES: Selection<string> = { dataset: { name: 'lines', fields: {} }, columns: [] };

export function selectionOf(input: Selection | 'lines'): Selection {
  return input === 'lines' ? LINES : input;
}

/** Whether a column is text that no one will read, so that all there is to know of a cell is whether it is empty. */
export function isUnreadText({ dataset, unread }: Selection, column: string): boolean {
  return dataset.fields[column].kind === 'text' && unread?.includes(column) === true;
}

export function isLines({ dataset }: Selection): boolean {
  return Object.keys(dataset.fields).length === 0;
}

/** Describes a kind of table, so that files of it can be read as typed rows. */
export function dataset<F extends Fields>(spec: DatasetSpec<F>, ...spare: never[]): Dataset<F> {
  checkDataset(spec, spare);
  return {
    ...spec,
    select(columns, rules, ...further: unknown[]) {
      checkSelection(spec.fields, columns, rules, further);
      return { dataset: spec, columns, period: rules?.period };
    },
  };
}
