import { decode } from '../../bytes/encoding.ts';
import type { LineWindow } from '../../bytes/window.ts';
import { isDate, Problem } from '../../cells/cell.ts';
import type { Field } from '../../dataset.ts';
import { DELIMITERS, type TextLayout } from '../../layout.ts';
import type { Reading } from '../../reading.ts';
import { isEmpty } from '../../rows/csv.ts';
import { takeRecord, type TextRecord } from '../../rows/records.ts';
import type { RowReader } from '../../rows/row-reader.ts';
import { KEPT, type RowTable } from '../../rows/table.ts';
import { type ColumnScanner, type ColumnSetting, IRREGULAR, NumberScanner, TextScanner } from './columns.ts';
import { BATCH_CAPACITY, Dictionary, type Kernel } from './kernel.ts';
import { TimeScanner } from './time-scanner.ts';

const QUOTE = 34;
const MAYBE_NO_ROW = new Problem('may be a header or blank');

interface Parts<Row> {
  kernel: Kernel;
  window: LineWindow;
  table: RowTable<Row>;
  rows: RowReader<Row>;
}

/**
 * The fast path: it indexes a run of lines, then fills the table a column at a time, making no string or object a row.
 * docs/benchmark.md has its gain over csv-parse. It only ever keeps or filters: a doubtful line goes to the `RowReader`.
 */
export class LineScanner<Row> {
  private readonly columns: ColumnScanner[];
  /** For each slot, where its line was before filtered ones were dropped. That gives its line number. */
  private readonly indexedAt = new Int32Array(BATCH_CAPACITY);
  private readonly layout: TextLayout;
  private readonly reading: Reading<Row>;
  private readonly parts: Parts<Row>;

  constructor(layout: TextLayout, reading: Reading<Row>, parts: Parts<Row>) {
    this.layout = layout;
    this.reading = reading;
    this.parts = parts;
    const { kernel, table } = parts;
    const { columns, dataset } = reading.selection;
    const fields = columns.map((name) => dataset.fields[name]);
    // A header or a blank row fails in any number or date. With none selected, the first column checks for them.
    const headerColumn = fields.some((field) => field.kind !== 'text' && !field.allowEmpty) ? -1 : 0;
    this.columns = fields.map((field, c) =>
      columnScanner(field, layout, {
        kernel,
        dictionary: new Dictionary(kernel, c),
        states: table.states,
        values: table.columns[c],
        read: this.cellReader(c, c === headerColumn),
      }),
    );
  }

  /** Appends the lines at the window's position to the table, up to one with irregular quoting. Gives their number. */
  scan(): number {
    const { kernel, window, table, rows } = this.parts;
    const { delimiter, quoting } = this.layout;
    const from = table.count;
    const separator = DELIMITERS[delimiter].charCodeAt(0);
    const until = kernel.index(window.position, window.limit, from, separator, quoting === 'double' ? 1 : 0);
    if (until === from) return 0;

    const next = window.nextLine(kernel.marks[kernel.closes[until - 1]]);
    this.checkWidths(from, until);
    if (this.layout.titles.length > 0) this.checkTitles(from, until);
    const left = rows.periodColumn < 0 ? until : this.filter(from, until);
    for (let c = 0; c < this.columns.length && left > from; c++) {
      if (c !== rows.periodColumn) this.scanColumn(c, from, left);
    }
    const irregular = this.readIrregular(from, left);
    const { tally } = this.reading;
    tally.lines += until - from;
    tally.rows += until - from - irregular;
    tally.filtered += until - left;
    window.position = next;
    table.count = left;
    return until - from;
  }

  private cellReader(c: number, checksForHeader: boolean): (start: number, end: number) => string | number | Problem {
    const { kernel, rows } = this.parts;
    const { encoding, quoting } = this.layout;
    return (start, end) => {
      const raw = decode(kernel.text, start, end, encoding);
      const cell = quoting === 'double' && raw.includes('"') ? raw.replaceAll('""', '"') : raw;
      return checksForHeader && (isEmpty(cell) || rows.isColumnName(c, cell)) ? MAYBE_NO_ROW : rows.readers[c](cell);
    };
  }

  private checkWidths(from: number, until: number): void {
    const { marks, opens, closes } = this.parts.kernel;
    const { states } = this.parts.table;
    const { minCells, maxCells } = this.layout;
    for (let slot = from; slot < until; slot++) {
      const cells = closes[slot] - opens[slot];
      // A longer row fits only if its extra cells are all empty, so that their separators are adjacent.
      const fits =
        cells <= maxCells
          ? cells >= minCells
          : marks[closes[slot]] - marks[opens[slot] + maxCells] === cells - maxCells;
      states[slot] = fits ? KEPT : IRREGULAR;
    }
  }

  private checkTitles(from: number, until: number): void {
    const { marks, opens, closes, text } = this.parts.kernel;
    const { titles } = this.layout;
    for (let slot = from; slot < until; slot++) {
      const start = marks[opens[slot]] + 1;
      const length = marks[closes[slot]] - start;
      for (const title of titles) {
        if (mayBe(title, text, start, length)) this.parts.table.states[slot] = IRREGULAR;
      }
    }
  }

  private scanColumn(c: number, from: number, until: number): void {
    this.parts.kernel.cells(from, until, this.parts.rows.places[c], this.layout.quoting === 'double' ? QUOTE : -1);
    this.columns[c].scan(from, until);
  }

  /** Drops the lines outside the period and closes up the rest, so that no other column is parsed for them. */
  private filter(from: number, until: number): number {
    const { kernel, rows, table } = this.parts;
    this.scanColumn(rows.periodColumn, from, until);
    const { opens, closes } = kernel;
    const { states } = table;
    const { indexedAt } = this;
    const times = table.columns[rows.periodColumn] as Float64Array;
    const { from: first, to: last } = this.reading.period;
    let left = from;
    for (let slot = from; slot < until; slot++) {
      const time = times[slot];
      if ((time < first || time > last) && states[slot] === KEPT) continue;
      opens[left] = opens[slot];
      closes[left] = closes[slot];
      times[left] = time;
      states[left] = Number.isNaN(time) ? IRREGULAR : states[slot];
      indexedAt[left++] = slot;
    }
    return left;
  }

  /** Hands the doubtful lines to the slow path, which accounts for them, and gives their number. */
  private readIrregular(from: number, until: number): number {
    const { kernel, window, table, rows } = this.parts;
    const states = table.states.subarray(0, until);
    let count = 0;
    for (let slot = states.indexOf(IRREGULAR, from); slot >= 0; slot = states.indexOf(IRREGULAR, slot + 1), count++) {
      window.position = kernel.marks[kernel.opens[slot]] + 1;
      const { cells, text } = takeRecord(window, this.layout, false) as TextRecord;
      const line = this.reading.tally.lines + (rows.periodColumn < 0 ? slot : this.indexedAt[slot]) - from + 1;
      rows.read(cells, text, line, slot);
    }
    return count;
  }
}

function columnScanner(field: Field, layout: TextLayout, setting: ColumnSetting): ColumnScanner {
  if (field.kind === 'text') return new TextScanner(setting);
  return isDate(field) ? new TimeScanner(field, setting) : new NumberScanner(field, layout, setting);
}

// Compares as far as the line is ASCII, where bytes and characters are one.
function mayBe(title: string, bytes: Buffer, start: number, length: number): boolean {
  for (let i = 0; i < length; i++) {
    if (bytes[start + i] >= 0x80) return true;
    if (bytes[start + i] !== title.charCodeAt(i)) return false;
  }
  return length === title.length;
}
