import { Problem, type Value } from '../cells/cell.ts';
import type { ParquetLayout } from '../layout.ts';
import type { Reading, RowBatch } from '../reading.ts';
import { formatRecord } from '../rows/csv.ts';
import { RowReader } from '../rows/row-reader.ts';
import { KEPT, RowTable, SKIPPED } from '../rows/table.ts';
import { IRREGULAR } from '../text/scan/columns.ts';
import { fillConstant } from '../text/scan/scanners.ts';
import { type Batch, BATCH_ROWS, type ParquetFile } from './file.ts';
import { hasIrregular, NumberTaker } from './number-taker.ts';
import { textCells, textLayoutOf } from './text-form.ts';
import { lengthOf, valueAt, type Vector } from './values.ts';

const MOST_CELLS_REMEMBERED = 10_000;

/**
 * Takes the values that plainly keep their field's rules. A row with any other goes, as text, to the reader that text
 * files use, so it is rejected in the same words whether or not the file was converted first.
 */
export class RowMaker<Row> {
  private readonly table: RowTable<Row>;
  private readonly reader: RowReader<Row>;
  private readonly reading: Reading<Row>;
  /** One for each selected column that the file stores. */
  private readonly takers: (NumberTaker | undefined)[];
  private readonly cellsOf: ReturnType<typeof textCells>;
  /** For each column of text, what its recent cells read as. A problem leaves the cell to the row reader. */
  private readonly known: Map<string, Value | Problem>[];

  constructor(file: ParquetFile, layout: ParquetLayout, reading: Reading<Row>) {
    this.table = new RowTable(reading.selection, BATCH_ROWS);
    this.reader = new RowReader(file.name, textLayoutOf(layout), reading, this.table);
    this.reading = reading;
    const { columns, unread } = reading.selection;
    this.takers = columns.map((name, c) => {
      const column = file.columns.find((stored) => stored.name === name);
      const isKept = c === this.reader.periodColumn || !unread?.includes(name);
      const output = isKept ? (this.table.columns[c] as Float64Array) : undefined;
      return column && new NumberTaker(column, layout, (cell) => this.reader.readers[c](cell), output);
    });
    this.cellsOf = textCells(file.columns, layout);
    this.known = columns.map(() => new Map<string, Value | Problem>());
  }

  rowsOf(batch: Batch): RowBatch<Row> {
    this.table.count = batch.count;
    this.table.states.fill(KEPT);
    this.table.lineOffsets.fill(this.reading.tally.lines + 1);
    let next = 0;
    for (const [c, taker] of this.takers.entries()) {
      const values = taker && batch.values[next++];
      if (!taker || !values) fillConstant(this.table, this.reader, c, 0, batch.count);
      else if (Array.isArray(values)) this.takeCells(c, values);
      else {
        taker.take(values, this.table.states);
        if (this.reader.isWatched(c) && !taker.column.isUnreadText && hasNumber(values)) this.reader.noteValue(c);
      }
    }
    this.finishRows(batch);
    return this.table;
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
    const { from, to } = this.reading.period;
    const keepsAllTimes = times === undefined || (from === -Infinity && to === Infinity);
    if (keepsAllTimes && !hasIrregular(states)) {
      tally.lines += count;
      tally.rows += count;
      return;
    }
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

function hasNumber(numbers: Vector): boolean {
  for (let row = 0; row < lengthOf(numbers); row++) if (!Number.isNaN(valueAt(numbers, row))) return true;
  return false;
}
