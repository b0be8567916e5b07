import { DAY } from '../../base/calendar.ts';
import { Failure } from '../../base/errors.ts';
import { shortened } from '../../base/text.ts';
import type { Findings } from '../../protocol/notes.ts';
import { type CellReader, cellReader, isDate, secondsReader, Problem, type Value } from '../cells/cell.ts';
import type { OffsetRule } from '../cells/dates.ts';
import { scalarOf } from '../dataset.ts';
import { noFindings, noteOffset } from '../findings.ts';
import type { TextLayout } from '../layout.ts';
import type { Reading, Tally } from '../reading.ts';
import { filledWidth } from './csv.ts';
import { Headers } from './headers.ts';
import type { TextRecord } from './records.ts';
import { KEPT, type RowTable, SKIPPED } from './table.ts';

const MOST_TEXT_IN_REJECT = 2000;
const ESCAPED_QUOTE = /^ *".*\\"/s;
const ESCAPED = 'a backslash escapes a quote (see --quoting)';
// An empty cell, or what `[*]` makes of items that all lack a key.
const NOTHING = /^(?:\[[nul,]*\])?$/;

export const NEVER_CLOSED = 'a quote is never closed';

/** The selected cells of a row, and what each reads as. */
export type ReadCells = () => { cell: string; value: Value | Problem }[];

/** A tally that is also given the cells of a row with a bad one, so that `ingest` can keep the others. */
export interface CellTally extends Tally {
  reject(line: number, column: string | null, reason: string, text: string, row?: ReadCells): void;
}

/** The slow path, and the one place that says what becomes of a row: skipped, filtered, rejected or kept. */
export class RowReader<Row> {
  /** For each selected column: its cell in a row, or -1 if it is the same in every row, and what reads it. */
  readonly places: number[];
  readonly readers: CellReader[];
  /** The selected column that the period applies to, or -1. */
  readonly periodColumn: number;
  /** For each selected column, what a faster reader must call when it drops a time's offset. */
  readonly offsetRules: OffsetRule[];
  /** Undefined where no line is a header. */
  readonly headers: Headers | undefined;
  private readonly findings: Findings = noFindings();
  private readonly constants: (string | undefined)[];
  private readonly order: number[];
  private readonly layout: TextLayout;
  private readonly reading: Reading<Row>;
  private readonly table: RowTable<Row>;

  constructor(name: string, layout: TextLayout, reading: Reading<Row>, table: RowTable<Row>) {
    const { columns, dataset, period } = reading.selection;
    const { constants = {} } = layout;
    this.constants = columns.map((column) => (Object.hasOwn(constants, column) ? constants[column] : undefined));
    const missing = columns.filter(
      (column, c) => !Object.hasOwn(layout.columns, column) && this.constants[c] === undefined,
    );
    if (missing.length > 0)
      throw new Failure(`${name} lacks ${missing.join(', ')}. Check that it is a file of ${dataset.name}.`);
    this.places = columns.map((column, c) => (this.constants[c] === undefined ? layout.columns[column] : -1));
    this.offsetRules = columns.map((column) => (written, offset) => {
      // A date that was written as its midnight is the same date on any clock.
      if (scalarOf(dataset.fields[column]).kind !== 'date' || written % DAY !== 0)
        noteOffset(this.findings, column, offset);
      return written;
    });
    this.readers = columns.map((column, c) => {
      const constant = this.constants[c];
      const field = dataset.fields[column];
      if (layout.timeCells?.includes(layout.columns[column]) && isDate(field)) return secondsReader(field);
      if (constant === undefined) return cellReader(field, layout, this.offsetRules[c]);
      // It was not written with the file, so the file's decimal mark says nothing of it.
      const value = cellReader(field, { ...layout, decimal: undefined })(constant);
      return () => value;
    });
    this.periodColumn = period === undefined ? -1 : columns.indexOf(period);
    this.order = [...new Set([this.periodColumn, ...columns.keys()])].filter((c) => c >= 0);
    this.headers = layout.skips ? undefined : new Headers(name, layout, reading.selection);
    this.layout = layout;
    this.reading = reading;
    this.table = table;
    for (const c of columns.keys()) if (this.isWatched(c)) this.watch(c);
    for (const doubt of layout.doubts ?? []) this.findings.doubts[doubt] = name;
    reading.tally.findings?.push(this.findings);
  }

  /** Reads a record into a slot of the table, and accounts for it. */
  read({ cells, text, open, malformed }: Omit<TextRecord, 'lines'>, line: number, slot: number): void {
    this.table.states[slot] = SKIPPED;
    if (isBlankOrTitle(cells, text, this.layout) || this.headers?.isHeader(cells, text)) return;
    const fault = open ? NEVER_CLOSED : widthFault(cells, this.layout);
    if (fault) this.reject(line, fault, text);
    else if (malformed && this.places.some((place) => ESCAPED_QUOTE.test(cells[place] ?? '')))
      this.reject(line, ESCAPED, text);
    else this.readCells(cells, text, line, slot);
  }

  /** Like `read`, for cells that are known to be a row. */
  readCells(cells: string[], text: string | undefined, line: number, slot: number): void {
    const { selection } = this.reading;
    const tally: CellTally = this.reading.tally;
    this.table.states[slot] = SKIPPED;
    tally.rows++;
    for (const c of this.order) {
      const value = this.readers[c](cells[this.places[c]] ?? '');
      if (value instanceof Problem) {
        const selected: ReadCells = () =>
          this.places.map((place, each) => {
            const cell = this.constants[each] ?? cells[place] ?? '';
            return { cell, value: this.readers[each](cell) };
          });
        const shown = shortened(text ?? cells.join(','), MOST_TEXT_IN_REJECT);
        return tally.reject(line, selection.columns[c], value.reason, shown, selected);
      }
      if (c === this.periodColumn && !this.isInPeriod(value as number)) return void tally.filtered++;
      this.table.columns[c][slot] = value;
    }
    this.table.states[slot] = KEPT;
    this.table.setLine(slot, line);
  }

  /** Counts a row that is at fault as a whole. */
  reject(line: number, reason: string, text: string): void {
    this.reading.tally.rows++;
    this.reading.tally.reject(line, null, reason, shortened(text, MOST_TEXT_IN_REJECT));
  }

  /** A time that is missing lies in no period but the unbounded one. */
  isInPeriod(time: number): boolean {
    const { from, to } = this.reading.period;
    return (time >= from && time <= to) || (from === -Infinity && to === Infinity);
  }

  /** Whether a column's every cell must go to its reader, which looks out for the first that has a value. */
  isWatched(c: number): boolean {
    return Object.hasOwn(this.layout.lacking ?? {}, this.reading.selection.columns[c]);
  }

  /** Has each distinct text of these cells read only once, as a grid's names and dates recur on every line. */
  rememberCells(...places: number[]): void {
    for (const [c, read] of this.readers.entries()) {
      if (!places.includes(this.places[c])) continue;
      const known = new Map<string, ReturnType<CellReader>>();
      this.readers[c] = (cell) => {
        let value = known.get(cell);
        if (value !== undefined) return value;
        if (known.size > this.layout.maxCells * 2) known.clear();
        known.set(cell, (value = read(cell)));
        return value;
      };
    }
  }

  /** Ends the watch on a column. */
  noteValue(c: number): void {
    Reflect.deleteProperty(this.findings.lacking, this.reading.selection.columns[c]);
  }

  private watch(c: number): void {
    const [column, read] = [this.reading.selection.columns[c], this.readers[c]];
    this.findings.lacking[column] = this.layout.lacking?.[column] as string;
    this.readers[c] = (cell) => {
      if (!NOTHING.test(cell)) this.noteValue(c);
      return read(cell);
    };
  }
}

export function isBlankOrTitle(cells: string[], text: string, { skips, titles }: TextLayout): boolean {
  return skips !== 'nothing' && (filledWidth(cells) === 0 || titles.includes(text));
}

export function widthFault(cells: string[], { minCells, maxCells, spareCells = 0 }: TextLayout): string | undefined {
  if (cells.length < minCells)
    return `${cells.length} cell${cells.length > 1 ? 's' : ''}, where a row needs ${minCells}`;
  // A row that has shifted may end in an empty cell, so only the file's usual spare separators are forgiven.
  const width = cells.length > maxCells + spareCells ? cells.length - spareCells : filledWidth(cells);
  return width > maxCells ? `${width} cells, where a row has ${maxCells}` : undefined;
}
