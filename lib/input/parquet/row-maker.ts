import { DAY } from '../../base/calendar.ts';
import { boundsOf, Problem, TIME_BOUNDS, type Value } from '../cells/cell.ts';
import type { ParquetLayout } from '../layout.ts';
import type { Reading, RowBatch } from '../reading.ts';
import { formatRecord } from '../rows/csv.ts';
import { RowReader } from '../rows/row-reader.ts';
import { KEPT, RowTable, SKIPPED } from '../rows/table.ts';
import { inSeconds, IRREGULAR } from '../text/scan/columns.ts';
import { fillConstant } from '../text/scan/scanners.ts';
import type { NeededColumn } from './columns.ts';
import { type Batch, BATCH_ROWS, type ParquetFile } from './file.ts';
import { textCells, textLayoutOf } from './text-form.ts';

const MOST_CELLS_REMEMBERED = 10_000;

/**
 * Takes the values that plainly keep their field's rules. A row with any other goes, as text, to the reader that text
 * files use, so it is rejected in the same words whether or not the file was converted first.
 */
export class RowMaker<Row> {
  private readonly table: RowTable<Row>;
  private readonly reader: RowReader<Row>;
  private readonly reading: Reading<Row>;
  private readonly layout: ParquetLayout;
  /** For each selected column, what the file stores of it. */
  private readonly stored: (NeededColumn | undefined)[];
  private readonly cellsOf: ReturnType<typeof textCells>;
  /** For each column of text, what its recent cells read as. A problem leaves the cell to the row reader. */
  private readonly known: Map<string, Value | Problem>[];

  constructor(file: ParquetFile, layout: ParquetLayout, reading: Reading<Row>) {
    this.table = new RowTable(reading.selection, BATCH_ROWS);
    this.reader = new RowReader(file.name, textLayoutOf(layout), reading, this.table);
    this.reading = reading;
    this.layout = layout;
    this.stored = reading.selection.columns.map((column) => file.columns.find(({ name }) => name === column));
    this.cellsOf = textCells(file.columns, layout);
    this.known = this.stored.map(() => new Map<string, Value | Problem>());
  }

  rowsOf(batch: Batch): RowBatch<Row> {
    this.table.count = batch.count;
    this.table.states.fill(KEPT);
    this.table.lineOffsets.fill(this.reading.tally.lines + 1);
    let next = 0;
    for (const [c, column] of this.stored.entries()) {
      const values = column && batch.values[next++];
      if (!column || !values) fillConstant(this.table, this.reader, c, 0, batch.count);
      else if (Array.isArray(values)) this.takeCells(c, values);
      else if (column.isUnreadText) this.checkFilled(c, column, values);
      else this.takeNumbers(c, column, values);
    }
    this.finishRows(batch);
    return this.table;
  }

  private takeNumbers(c: number, { field, holdsTimes: isTimes }: NeededColumn, numbers: Float64Array): void {
    const { above, min, max, whole } = isTimes ? TIME_BOUNDS : boundsOf(field, this.layout);
    const takesEmpty = field.allowEmpty === true;
    const { states } = this.table;
    const column = this.table.columns[c] as Float64Array;
    const { columns, unread } = this.reading.selection;
    const isKept = c === this.reader.periodColumn || !unread?.includes(columns[c]);
    for (let slot = 0; slot < numbers.length; slot++) {
      const value = numbers[slot];
      // Adding 0 turns -0 into the 0 that it is printed as.
      if (isKept) column[slot] = value + 0;
      if (value > above && value >= min && value <= max && (!whole || Math.floor(value) === value)) continue;
      if (!(takesEmpty && Number.isNaN(value))) states[slot] = IRREGULAR;
    }
    if (this.reader.isWatched(c) && numbers.some((value) => !Number.isNaN(value))) this.reader.noteValue(c);
    for (const word of this.layout.null ?? []) {
      for (let slot = 0; slot < numbers.length; slot++) if (numbers[slot] === Number(word)) states[slot] = IRREGULAR;
    }
    if (!isKept) return;
    if (field.kind === 'unix-time' && !isTimes) inSeconds(column, 0, numbers.length);
    if (field.kind !== 'date') return;
    for (let slot = 0; slot < numbers.length; slot++) column[slot] = Math.floor(column[slot] / DAY) * DAY;
  }

  private checkFilled(c: number, { field, print }: NeededColumn, places: Float64Array): void {
    if (field.allowEmpty) return;
    const hasNullWords = this.layout.null !== undefined;
    for (let slot = 0; slot < places.length; slot++) {
      if (places[slot] > 0 && !hasNullWords) continue;
      const cell = Number.isNaN(places[slot]) ? '' : print(places[slot]);
      if (this.reader.readers[c](cell) instanceof Problem) this.table.states[slot] = IRREGULAR;
    }
  }

  private takeCells(c: number, cells: string[]): void {
    const { states, columns } = this.table;
    const known = this.known[c];
    if (known.size > MOST_CELLS_REMEMBERED) known.clear();
    for (let slot = 0; slot < cells.length; slot++) {
      let value = known.get(cells[slot]);
      if (value === undefined) known.set(cells[slot], (value = this.reader.readers[c](cells[slot])));
      if (value instanceof Problem) states[slot] = IRREGULAR;
      else columns[c][slot] = value;
    }
  }

  /** Applies the period, and accounts for every row. */
  private finishRows({ count, values }: Batch): void {
    const { reader, table } = this;
    const { tally } = this.reading;
    const { states } = table;
    const times = table.columns[reader.periodColumn] as Float64Array | undefined;
    for (let slot = 0; slot < count; slot++) {
      tally.lines++;
      if (states[slot] === IRREGULAR) {
        const cells = this.cellsOf(values, slot);
        reader.readCells(cells, formatRecord(cells) || '""', tally.lines, slot);
        continue;
      }
      tally.rows++;
      if (times === undefined || reader.isInPeriod(times[slot])) continue;
      states[slot] = SKIPPED;
      tally.filtered++;
    }
  }
}
