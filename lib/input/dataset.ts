import type { Time } from '../base/calendar.ts';

export type FieldKind = 'text' | 'number' | 'integer' | 'date' | 'date-time' | 'unix-time';

interface CommonRules {
  /** Other names that a header may give the column. */
  aliases?: readonly string[];
  /** An empty cell is then no reject: it reads as `''`, or as NaN for a number or a time. */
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
  integer: (rules: NumberRules = {}): Field<number> => ({ kind: 'integer', ...rules }),
  /** Midnight of the day written. A time after the date is allowed and dropped. */
  date: (rules: CommonRules = {}): Field<Time> => ({ kind: 'date', ...rules }),
  dateTime: (rules: CommonRules = {}): Field<Time> => ({ kind: 'date-time', ...rules }),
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

/** Describes a kind of table, so that files of it can be read as typed rows. */
export function dataset<F extends Fields>(spec: DatasetSpec<F>): Dataset<F> {
  return { ...spec, select: (columns, rules) => ({ dataset: spec, columns, period: rules?.period }) };
}
