import { DAY } from '../../base/calendar.ts';
import { boundsOf, isDate, Problem } from '../cells/cell.ts';
import type { Field } from '../dataset.ts';
import type { ParquetLayout } from '../layout.ts';
import type { Reading, RowBatch } from '../reading.ts';
import { formatRecord } from '../rows/csv.ts';
import { RowReader } from '../rows/row-reader.ts';
import { KEPT, RowTable, SKIPPED } from '../rows/table.ts';
import { TIME_BOUNDS } from './decoders.ts';
import { type Batch, BATCH_ROWS, type ParquetFile } from './file.ts';
import { textCells, textLayoutOf } from './text-form.ts';

const IRREGULAR = 2;
const MOST_CELLS_REMEMBERED = 10_000;

/**
 * Takes the values that plainly keep their field's rules. A row with any other goes, as text, to the reader that text
 * files use, so it is rejected in the same words whether or not the file was converted first.
 */
export class RowMaker<Row> {
  private readonly table: RowTable<Row>;
  private readonly reader: RowReader<Row>;
  private readonly reading: Reading<Row>;
  private readonly fields: Field[];
  private readonly cellsOf: ReturnType<typeof textCells>;
  /** For each column of text, what its recent cells read as. Null leaves the cell to the row reader. */
  private readonly known: Map<string, string | number | null>[];
  /** A row of empty cells is skipped, not kept, and only the row reader checks for that. */
  private readonly mayBeBlank: boolean;

  constructor(file: ParquetFile, layout: ParquetLayout, reading: Reading<Row>) {
    this.table = new RowTable(reading.selection, BATCH_ROWS);
    this.reader = new RowReader(file.name, textLayoutOf(layout), reading, this.table);
    this.reading = reading;
    this.fields = file.columns.map(({ field }) => field);
    this.cellsOf = textCells(file.columns, layout);
    this.known = this.fields.map(() => new Map<string, string | number | null>());
    this.mayBeBlank = this.fields.every(({ allowEmpty }) => allowEmpty);
  }

  rowsOf(batch: Batch): RowBatch<Row> {
    this.table.count = batch.count;
    this.table.states.fill(KEPT);
    for (const [c, values] of batch.values.entries()) {
      if (Array.isArray(values)) this.takeCells(c, values);
      else this.takeNumbers(c, values);
    }
    this.finishRows(batch);
    return this.table;
  }

  private takeNumbers(c: number, numbers: Float64Array): void {
    const field = this.fields[c];
    const { above, min, max, whole } = isDate(field) ? TIME_BOUNDS : boundsOf(field);
    const takesEmpty = field.allowEmpty === true && !this.mayBeBlank;
    const { states } = this.table;
    const column = this.table.columns[c] as Float64Array;
    for (let slot = 0; slot < numbers.length; slot++) {
      const value = numbers[slot];
      // Adding 0 turns -0 into the 0 that it is printed as.
      column[slot] = value + 0;
      if (value > above && value >= min && value <= max && (!whole || Math.floor(value) === value)) continue;
      if (!(takesEmpty && Number.isNaN(value))) states[slot] = IRREGULAR;
    }
    if (field.kind !== 'date') return;
    for (let slot = 0; slot < numbers.length; slot++) column[slot] = Math.floor(column[slot] / DAY) * DAY;
  }

  private takeCells(c: number, cells: string[]): void {
    const { states, columns } = this.table;
    const known = this.known[c];
    if (known.size > MOST_CELLS_REMEMBERED) known.clear();
    for (let slot = 0; slot < cells.length; slot++) {
      let value = known.get(cells[slot]);
      if (value === undefined) known.set(cells[slot], (value = this.readCell(c, cells[slot])));
      if (value === null) states[slot] = IRREGULAR;
      else columns[c][slot] = value;
    }
  }

  private readCell(c: number, cell: string): string | number | null {
    const value = this.reader.readers[c](cell);
    if (value instanceof Problem || (this.mayBeBlank && cell.trim() === '')) return null;
    return typeof value === 'string' && this.reader.isColumnName(c, cell) ? null : value;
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
        reader.read(cells, formatRecord(cells), tally.lines, slot);
        continue;
      }
      tally.rows++;
      if (times === undefined || reader.isInPeriod(times[slot])) continue;
      states[slot] = SKIPPED;
      tally.filtered++;
    }
  }
}
