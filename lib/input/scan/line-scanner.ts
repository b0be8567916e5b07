import { decode } from '../bytes/encoding.ts';
import type { LineWindow } from '../bytes/window.ts';
import { isDate, Problem } from '../cells/cell.ts';
import type { Field } from '../dataset.ts';
import { DELIMITERS, type TextLayout } from '../layout.ts';
import type { Reading } from '../reading.ts';
import { takeRecord, type TextRecord } from '../rows/records.ts';
import type { RowReader } from '../rows/row-reader.ts';
import { isEmpty } from '../rows/split.ts';
import { KEPT, type RowTable, SKIPPED } from '../rows/table.ts';
import { type ColumnScanner, type ColumnSetting, IRREGULAR } from './column.ts';
import { Dictionary } from './dictionary.ts';
import type { Kernel } from './kernel.ts';
import { NumberScanner } from './number-scanner.ts';
import { TextScanner } from './text-scanner.ts';
import { TimeScanner } from './time-scanner.ts';

const QUOTE = 34;
const SHORTEST_GAP = 64;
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
    // A header or a blank row fails in any number or date. With none selected, the first column must look out for them.
    const lookout = fields.some((field) => field.kind !== 'text' && !field.allowEmpty) ? -1 : 0;
    this.columns = fields.map((field, c) =>
      columnScanner(field, layout, {
        kernel,
        dictionary: new Dictionary(kernel, c),
        states: table.states,
        values: table.columns[c],
        read: this.cellReader(c, c === lookout),
      }),
    );
  }

  /** Appends the lines at the window's position to the table, up to one with irregular quoting. Gives their number. */
  scan(): number {
    const { kernel, window, table, rows } = this.parts;
    const { delimiter, quoting } = this.layout;
    const from = table.count;
    const until = kernel.index(
      window.position,
      window.limit,
      from,
      DELIMITERS[delimiter].charCodeAt(0),
      quoting === 'double' ? 1 : 0,
    );
    if (until === from) return 0;

    this.checkWidths(from, until);
    if (this.layout.titles.length > 0) this.checkTitles(from, until);
    if (rows.periodColumn >= 0) {
      this.scanColumn(rows.periodColumn, from, until);
      this.filter(from, until);
    }
    this.scanKeptRuns(from, until);
    this.account(from, until);
    window.position = window.nextLine(kernel.marks[kernel.closes[until - 1]]);
    table.count = until;
    return until - from;
  }

  private cellReader(c: number, isLookout: boolean): (start: number, end: number) => string | number | Problem {
    const { kernel, rows } = this.parts;
    const { encoding, quoting } = this.layout;
    return (start, end) => {
      const raw = decode(kernel.text, start, end, encoding);
      const cell = quoting === 'double' && raw.includes('"') ? raw.replaceAll('""', '"') : raw;
      return isLookout && (isEmpty(cell) || rows.isColumnName(c, cell)) ? MAYBE_NO_ROW : rows.readers[c](cell);
    };
  }

  private checkWidths(from: number, until: number): void {
    const { marks, opens, closes } = this.parts.kernel;
    const { states } = this.parts.table;
    const { minCells, maxCells } = this.layout;
    for (let slot = from; slot < until; slot++) {
      const cells = closes[slot] - opens[slot];
      // Spare separators have nothing between them.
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

  /** In a file that is in date order, whole runs of rows lie outside the period and need no further parsing. */
  private scanKeptRuns(from: number, until: number): void {
    const { rows, table } = this.parts;
    const states = table.states.subarray(0, until);
    for (let start = states.indexOf(KEPT, from); start >= 0;) {
      // A run ends at a gap that is worth the calls which another run costs.
      let end = start;
      do end = Math.min(until, end + SHORTEST_GAP);
      while (states[end] === KEPT || (end < until && states.subarray(end, end + SHORTEST_GAP).includes(KEPT)));
      for (let c = 0; c < this.columns.length; c++) if (c !== rows.periodColumn) this.scanColumn(c, start, end);
      start = states.indexOf(KEPT, end);
    }
  }

  private scanColumn(c: number, from: number, until: number): void {
    this.parts.kernel.cells(from, until, this.parts.rows.places[c], this.layout.quoting === 'double' ? QUOTE : -1);
    this.columns[c].scan(from, until);
  }

  private filter(from: number, until: number): void {
    const { rows, table } = this.parts;
    const { states } = table;
    const times = table.columns[rows.periodColumn] as Float64Array;
    const { from: first, to: last } = this.reading.period;
    for (let slot = from; slot < until; slot++) {
      if ((times[slot] >= first && times[slot] <= last) || states[slot] !== KEPT) continue;
      states[slot] = Number.isNaN(times[slot]) ? IRREGULAR : SKIPPED;
    }
  }

  private account(from: number, until: number): void {
    const { kernel, window, table, rows } = this.parts;
    const { states } = table;
    const { tally } = this.reading;
    let regular = 0;
    let filtered = 0;
    for (let slot = from; slot < until; slot++) {
      if (states[slot] === IRREGULAR) {
        window.position = kernel.marks[kernel.opens[slot]] + 1;
        const { cells, text } = takeRecord(window, this.layout, false) as TextRecord;
        rows.read(cells, text, tally.lines + slot - from + 1, slot);
      } else {
        regular++;
        if (states[slot] === SKIPPED) filtered++;
      }
    }
    tally.lines += until - from;
    tally.rows += regular;
    tally.filtered += filtered;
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
