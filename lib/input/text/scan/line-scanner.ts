import { decode } from '../../bytes/encoding.ts';
import type { LineWindow } from '../../bytes/window.ts';
import { cellReader, isDouble, Problem } from '../../cells/cell.ts';
import { markOf, type TextLayout } from '../../layout.ts';
import type { Reading } from '../../reading.ts';
import { FOLD_MARK, isEmpty } from '../../rows/csv.ts';
import { hasEscapes, quoteOf } from '../../rows/dialects.ts';
import { takeRecord, type TextRecord } from '../../rows/records.ts';
import type { RowReader } from '../../rows/row-reader.ts';
import { KEPT, type RowTable } from '../../rows/table.ts';
import { type ColumnScanner, type ColumnSetting, IRREGULAR, NO_SCANNER } from './columns.ts';
import type { Kernel } from './kernel.ts';
import { columnScanners } from './scanners.ts';

const MAYBE_NO_ROW = new Problem('may be a header or blank');

export interface Parts<Row> {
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
  /** The quote's byte, or -1. */
  private readonly quote: number;
  /** A byte that the kernel knows nothing of, so that a line with one is left to the slow path. */
  private readonly stopByte: number | undefined;
  /** For each selected column, the number that its header reads as, such as a year, or NaN. */
  private readonly headerValues: number[];
  private readonly layout: TextLayout;
  private readonly reading: Reading<Row>;
  private readonly parts: Parts<Row>;

  constructor(layout: TextLayout, reading: Reading<Row>, parts: Parts<Row>) {
    this.layout = layout;
    this.reading = reading;
    this.parts = parts;
    this.quote = quoteOf(layout).codePointAt(0) ?? -1;
    this.stopByte = (hasEscapes(layout) ? '\\' : layout.quoting === 'single' ? FOLD_MARK : '').codePointAt(0);
    const { columns, dataset, unread = [] } = reading.selection;
    const stored = [...columns.keys()].filter((c) => parts.rows.places[c] >= 0);
    this.headerValues = columns.map((column, c) => {
      const name = layout.skips ? undefined : layout.header?.[parts.rows.places[c]];
      const value = name === undefined ? NaN : cellReader(dataset.fields[column], layout)(name);
      return typeof value === 'number' ? value : NaN;
    });
    // Any other header, and a blank row, fails in any number or date. With none selected, one column checks for them.
    const failsOnWords = (c: number): boolean => {
      const field = dataset.fields[columns[c]];
      return isDouble(field) && !field.allowEmpty;
    };
    const headerColumn =
      layout.skips === 'nothing' || stored.some(failsOnWords)
        ? -1
        : (stored.find((c) => !unread.includes(columns[c])) ?? stored[0]);
    const scanned = { ...reading.selection, unread: unread.filter((column) => column !== columns[headerColumn]) };
    this.columns = columnScanners(scanned, layout, parts, (c) => this.cellReader(c, c === headerColumn));
  }

  /** The kernel cuts at one byte, and needs a cell to tell a header by. */
  static suits(layout: TextLayout, places: number[]): boolean {
    // eslint-disable-next-line no-control-regex -- any ASCII character may be a delimiter
    return /^[\x01-\x1f!-\x7f]$/.test(markOf(layout)) && places.some((place) => place >= 0);
  }

  /** Appends the lines at the window's position to the table, up to one with irregular quoting. Gives their number. */
  scan(): number {
    const { kernel, window, table, rows } = this.parts;
    const from = table.count;
    const until = kernel.index(window.position, this.limit(), from, markOf(this.layout).charCodeAt(0), this.quote);
    if (until === from) return 0;

    const next = window.nextLine(kernel.marks[kernel.closes[until - 1]]);
    this.checkWidths(from, until);
    if (this.layout.titles.length > 0) this.checkTitles(from, until);
    if (this.layout.comment !== undefined) this.checkComments(from, until, this.layout.comment);
    const left = rows.periodColumn < 0 ? until : this.filter(from, until);
    for (let c = 0; c < this.columns.length && left > from; c++) {
      if (c !== rows.periodColumn) this.scanColumn(c, from, left);
    }
    const { tally } = this.reading;
    table.lineOffsets.fill(tally.lines + 1 - from, from, left);
    const irregular = this.readIrregular(from, left);
    tally.lines += until - from;
    tally.rows += until - from - irregular;
    tally.filtered += until - left;
    window.position = next;
    table.count = left;
    return until - from;
  }

  private limit(): number {
    const { window } = this.parts;
    const stop =
      this.stopByte === undefined ? -1 : window.bytes.subarray(0, window.limit).indexOf(this.stopByte, window.position);
    return stop < 0 ? window.limit : window.lineStart(stop);
  }

  private cellReader(c: number, checksForHeader: boolean): ColumnSetting['read'] {
    const { kernel, rows } = this.parts;
    const { encoding } = this.layout;
    const quote = quoteOf(this.layout);
    return (start, end) => {
      const raw = decode(kernel.text, start, end, encoding);
      const cell = quote !== '' && raw.includes(quote) ? raw.replaceAll(quote + quote, quote) : raw;
      return checksForHeader && (isEmpty(cell) || rows.headers?.isName(cell)) ? MAYBE_NO_ROW : rows.readers[c](cell);
    };
  }

  private checkWidths(from: number, until: number): void {
    const { marks, opens, closes } = this.parts.kernel;
    const { states } = this.parts.table;
    const { minCells, maxCells, spareCells = 0 } = this.layout;
    for (let slot = from; slot < until; slot++) {
      const cells = closes[slot] - opens[slot];
      // A longer row fits only if its extra cells are all empty, so that their separators are adjacent.
      const fits =
        cells <= maxCells
          ? cells >= minCells
          : cells <= maxCells + spareCells && marks[closes[slot]] - marks[opens[slot] + maxCells] === cells - maxCells;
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

  // A byte past ASCII may be a byte-order mark, or the comment's own first character.
  private checkComments(from: number, until: number, comment: string): void {
    const { marks, opens, text } = this.parts.kernel;
    for (let slot = from; slot < until; slot++) {
      const first = text[marks[opens[slot]] + 1];
      if (first >= 0x80 || first === comment.charCodeAt(0)) this.parts.table.states[slot] = IRREGULAR;
    }
  }

  private scanColumn(c: number, from: number, until: number): void {
    if (this.columns[c] === NO_SCANNER) return;
    const place = this.parts.rows.places[c];
    if (place >= 0) this.parts.kernel.cells(from, until, place, this.quote);
    this.columns[c].scan(from, until);
    const headerValue = this.headerValues[c];
    if (Number.isNaN(headerValue)) return;
    const { columns, states } = this.parts.table;
    for (let slot = from; slot < until; slot++) if (columns[c][slot] === headerValue) states[slot] = IRREGULAR;
  }

  /** Drops the lines outside the period and closes up the rest, so that no other column is parsed for them. */
  private filter(from: number, until: number): number {
    const { kernel, rows, table } = this.parts;
    this.scanColumn(rows.periodColumn, from, until);
    const { opens, closes } = kernel;
    const { states, origins } = table;
    const times = table.columns[rows.periodColumn] as Float64Array;
    const { from: first, to: last } = this.reading.period;
    let left = from;
    // Every row is copied and only some are kept, since on shuffled rows a branch here would often be guessed wrongly.
    for (let slot = from; slot < until; slot++) {
      const time = times[slot];
      const state = states[slot] | (Number.isNaN(time) ? IRREGULAR : KEPT);
      opens[left] = opens[slot];
      closes[left] = closes[slot];
      times[left] = time;
      states[left] = state;
      origins[left] = slot;
      left += (+(time >= first) & +(time <= last)) | +(state === IRREGULAR);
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
      rows.read(takeRecord(window, this.layout, false) as TextRecord, table.lineOf(slot), slot);
    }
    return count;
  }
}

// Compares as far as the line is ASCII, where bytes and characters are one.
function mayBe(title: string, bytes: Buffer, start: number, length: number): boolean {
  for (let i = 0; i < length; i++) {
    if (bytes[start + i] >= 0x80) return true;
    if (bytes[start + i] !== title.charCodeAt(i)) return false;
  }
  return length === title.length;
}
