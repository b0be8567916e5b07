import { DAY, dayOf, hourOf, monthOf, type Time } from '../../base/calendar.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import { plainNumber } from '../../base/numbers.ts';
import type { ColumnType, ResultColumn } from '../../protocol/columns.ts';
import type { ColumnsSeen } from '../../protocol/notes.ts';
import { cellOf, type Columns, isNumeric, shapeOf } from '../../script/result-columns.ts';
import { unrankedLine } from '../../script/result-writer.ts';
import { isSameList } from '../encoding/rows.ts';
import { encodeValue, isPlainObject, NotPlainData, type Row } from '../encoding/values.ts';
import type { CallSite } from '../graph/faults.ts';
import { badRow } from './faults.ts';
import { type Push, type Receiver, stage, type TaskServices, writer } from './operator.ts';
import { orderMarker } from './place.ts';

// A chain's columns follow its rows. So each reducer notes the fields and the kinds of value that it printed, and the
// launcher makes the manifest's columns of that.

/** The bits of a column's `kinds`. */
export const KIND = {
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
export const EMPTY = KIND.null | KIND.emptyText | KIND.nan | KIND.infinite;
export const NUMBERS = KIND.integer | KIND.decimal;

/** The column of a result whose rows are no objects. */
export const ONLY_COLUMN = 'value';
const MOST_FIELD_LISTS = 1000;
const TIME_LABELS: Partial<Record<ColumnType, (time: Time) => string>> = { date: dayOf, month: monthOf, hour: hourOf };

/** With `isUnranked`, a last step puts the rows of several reducers in order, and each row gets its place in that. */
export function resultWriter(
  printer: RowPrinter,
  isUnranked: boolean,
  { output, note, audience }: TaskServices,
): Receiver {
  const mark = orderMarker();
  const write: Push = (row, place) => {
    const cells = printer.cellsOf(row);
    // A launcher runs the step again with all the columns, and a pipe that a person typed cannot.
    if (audience !== 'launcher' && printer.extraField !== undefined) {
      throw new Failure(
        `a row of the result has the field "${printer.extraField}", which the first row lacked. Give every row the same fields, or use mrpipe run.`,
      );
    }
    if (isUnranked) return output.write(unrankedLine(mark(place), cells));
    output.beginLine();
    for (let i = 0; i < cells.length; i++) {
      if (i > 0) output.addTab();
      output.addCell(cells[i]);
    }
    output.endLine();
  };
  return writer(write, () => printer.seen && note({ kind: 'columns', ...printer.seen }));
}

/** Notes the fields of the first row that a `concat` was called on, whose order the result's columns should take. */
export function firstOfConcat({ note }: TaskServices, next: Receiver): Receiver {
  let isFirst = true;
  return stage((row, place) => {
    if (isFirst && isPlainObject(row))
      note({ kind: 'columns', names: [], kinds: [], fieldLists: [Object.keys(row)], isFirstOfConcat: true });
    isFirst = false;
    return next.push(row, place);
  }, next);
}

/** Prints rows as cells, and keeps what the launcher needs to know of them. */
export class RowPrinter {
  private names: readonly string[] | undefined;
  private kinds: number[] = [];
  private columns: (ResultColumn | undefined)[] = [];
  private readonly fieldLists = new Map<string, string[]>();
  private latestFields: string[] = [];
  readonly declared: Map<string, ResultColumn>;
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
  const labelOf = typeof value === 'number' ? TIME_LABELS[column.type] : undefined;
  if (labelOf) return labelOf(value as number);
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

/** A row as the user's types describe it, with its declared columns rounded as they print. */
export function rowAsDeclared(row: unknown, declared: ReadonlyMap<string, ResultColumn>): unknown {
  if (!isPlainObject(row)) return row;
  const entries = Object.entries(row).map(([name, value]) => {
    const column = declared.get(name);
    return [name, column ? asDeclared(value, column) : value];
  });
  return Object.fromEntries(entries) as Row;
}
