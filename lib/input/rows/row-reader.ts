import { Failure } from '../../base/errors.ts';
import { shortened } from '../../base/text.ts';
import { type CellReader, cellReader, Problem, type Value } from '../cells/cell.ts';
import type { TextLayout } from '../layout.ts';
import { keysOf, matchColumns, nameKey } from '../names.ts';
import type { Reading, Tally } from '../reading.ts';
import { filledWidth } from './csv.ts';
import type { TextRecord } from './records.ts';
import { KEPT, type RowTable, SKIPPED } from './table.ts';

const MOST_TEXT_IN_REJECT = 2000;
const ESCAPED_QUOTE = /^ *".*\\"/s;
const ESCAPED = 'a backslash escapes a quote (see --quoting)';
const STARTS_WITH_DIGIT = /^\s*\d/;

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
  private readonly constants: (string | undefined)[];
  private readonly order: number[];
  private readonly headerKeys: Set<string>[];
  private readonly name: string;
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
    this.readers = columns.map((column, c) => {
      const constant = this.constants[c];
      if (constant === undefined) return cellReader(dataset.fields[column], layout);
      // It was not written with the file, so the file's decimal mark says nothing of it.
      const value = cellReader(dataset.fields[column], { ...layout, decimal: undefined })(constant);
      return () => value;
    });
    this.periodColumn = period === undefined ? -1 : columns.indexOf(period);
    this.order = [...new Set([this.periodColumn, ...columns.keys()])].filter((c) => c >= 0);
    const allKeys = Object.entries(dataset.fields).flatMap(([column, field]) => keysOf(column, field));
    this.headerKeys = this.places.map((place) => new Set([...allKeys, nameKey(layout.header?.[place] ?? allKeys[0])]));
    this.name = name;
    this.layout = layout;
    this.reading = reading;
    this.table = table;
  }

  /** Reads a record into a slot of the table, and accounts for it. */
  read({ cells, text, open, malformed }: Omit<TextRecord, 'lines'>, line: number, slot: number): void {
    this.table.states[slot] = SKIPPED;
    if (this.isNoRow(cells, text)) return;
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

  /** Whether a selected column's cell might belong to a header. */
  isColumnName(c: number, cell: string): boolean {
    return this.headerKeys[c].has(nameKey(cell));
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

  private isNoRow(cells: string[], text: string): boolean {
    if (filledWidth(cells) === 0 || this.layout.titles.includes(text)) return true;
    if (this.layout.isResult) return false;
    if (this.isOwnHeader(cells)) return true;
    // Looking for names is slow, and a row with a number in it is seldom a header.
    const isWords = !cells.some((cell) => STARTS_WITH_DIGIT.test(cell));
    if (!isWords && !this.places.every((place, c) => place < 0 || this.isColumnName(c, cells[place] ?? '')))
      return false;
    const { dataset } = this.reading.selection;
    const columns = this.reading.selection.columns.filter((_, c) => this.places[c] >= 0);
    const found = matchColumns(cells, dataset.fields);
    // One name does not make a header, since a row may hold that word.
    if (Object.keys(found).length < Math.min(2, Object.keys(this.layout.columns).length)) return false;
    const isMoved = (column: string): boolean =>
      Object.hasOwn(found, column) && found[column] !== this.layout.columns[column];
    if (columns.some(isMoved)) throw otherHeader(this.name, text);
    return columns.length > 0 && columns.every((column) => Object.hasOwn(found, column));
  }

  private isOwnHeader(cells: string[]): boolean {
    const { header } = this.layout;
    const isSame = (name: string, place: number): boolean => nameKey(name) === nameKey(cells[place] ?? '');
    return header !== null && header.every(isSame);
  }
}

export function widthFault(cells: string[], { minCells, maxCells }: TextLayout): string | undefined {
  if (cells.length < minCells)
    return `${cells.length} cell${cells.length > 1 ? 's' : ''}, where a row needs ${minCells}`;
  const width = filledWidth(cells);
  return width > maxCells ? `${width} cells, where a row has ${maxCells}` : undefined;
}

export function otherHeader(name: string, text: string): Failure {
  return new Failure(
    `${name} has a second header with other columns than its first: ${text.slice(0, 200)}\n` +
      'If it was joined from several files, pass them separately.',
  );
}
