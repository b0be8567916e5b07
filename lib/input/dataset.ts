import type { Time } from '../base/calendar.ts';

export type FieldKind = 'text' | 'number' | 'integer' | 'bigint' | 'date' | 'date-time' | 'unix-time';

interface CommonRules {
  /** Other names that a header may give the column. Two of them in one header are a doubt. */
  aliases?: readonly string[];
  /** Names that could mean something else, and so count only where no other does. */
  vagueAliases?: readonly string[];
  /** Its place in a JSON record, such as `user.id` or `tags[0]`. */
  path?: string;
  /** An empty cell is then no reject: it reads as `''`, as NaN for a number or a time, and as null for a bigint. */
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
  /** Words that stand for numbers, in upper case. A cell may spell them in any case. */
  words?: Readonly<Record<string, number>>;
}

/** How one column of a dataset is read. A cell that breaks a rule rejects its row. */
export interface Field<Value = unknown> extends TextRules, NumberRules {
  kind: FieldKind;
  /** Never set: it carries the type of the column's values. */
  readonly value?: Value;
}

export type Fields = Readonly<Record<string, Field>>;
export type RowOf<F extends Fields> = { readonly [Name in keyof F]: Exclude<F[Name]['value'], undefined> };

export const field = {
  text: (rules: TextRules = {}): Field<string> => ({ kind: 'text', ...rules }),
  number: (rules: NumberRules = {}): Field<number> => ({ kind: 'number', ...rules }),
  /** Up to 2^53, beyond which a number would be rounded. */
  integer: (rules: NumberRules = {}): Field<number> => ({ kind: 'integer', ...rules }),
  /** A whole number of any size. */
  bigint: <R extends NumberRules = object>(
    rules: R = {} as R,
  ): Field<R extends { allowEmpty: true } ? bigint | null : bigint> => ({ kind: 'bigint', ...rules }),
  /** Midnight of the day written. A time after the date is allowed and dropped. */
  date: (rules: CommonRules = {}): Field<Time> => ({ kind: 'date', ...rules }),
  dateTime: (rules: CommonRules = {}): Field<Time> => ({ kind: 'date-time', ...rules }),
  /** Seconds since 1970, or a finer unit, which its size shows, or a date. */
  unixTime: (rules: CommonRules = {}): Field<Time> => ({ kind: 'unix-time', ...rules }),
};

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
  /** Names of what is measured of one thing. Several files with these along the top are one thing each, and no grid. */
  measures?: readonly string[];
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
  /** Never set: it carries the type of the rows. */
  readonly row?: Row;
}

/** Stands for plain lines wherever a selection is wanted. */
export const LINES: Selection<string> = { dataset: { name: 'lines', fields: {} }, columns: [] };

export function selectionOf(input: Selection | 'lines'): Selection {
  return input === 'lines' ? LINES : input;
}

export function isLines({ dataset }: Selection): boolean {
  return Object.keys(dataset.fields).length === 0;
}

/** Describes a kind of table, so that files of it can be read as typed rows. */
export function dataset<F extends Fields>(spec: DatasetSpec<F>): Dataset<F> {
  return { ...spec, select: (columns, rules) => ({ dataset: spec, columns, period: rules?.period }) };
}
