import { decode } from '../bytes/encoding.ts';
import { LineWindow, type Source } from '../bytes/window.ts';
import { Problem, type Value } from '../cells/cell.ts';
import { loadReaders } from '../cells/load.ts';
import type { Portion } from '../format.ts';
import { cellsLayout, type JsonLayout, type JsonPath } from '../layout.ts';
import type { Reading, RowBatch } from '../reading.ts';
import { isEmpty } from '../rows/csv.ts';
import { RowReader } from '../rows/row-reader.ts';
import { KEPT, RowTable, SKIPPED } from '../rows/table.ts';
import { type ColumnScanner, IRREGULAR } from '../text/scan/columns.ts';
import { BATCH_CAPACITY, BATCH_LINES, borrowKernel, type Kernel, returnKernel } from '../text/scan/kernel.ts';
import { columnScanners } from '../text/scan/scanners.ts';
import { type JsonKernel, jsonKernel } from './kernel.ts';
import { EACH } from './path.ts';
import { cellAt, markedCellAt, parseMarked, parseRecord } from './record.ts';

const QUOTE = 34;

/** The rows in some lines of JSON. */
export async function* scanJson<Row>(
  open: () => Source,
  { name, layout, extent }: Portion<JsonLayout>,
  reading: Reading<Row>,
): AsyncGenerator<RowBatch<Row>> {
  await loadReaders(reading.selection.dataset.fields);
  const source = open();
  const kernel = borrowKernel(reading.selection.columns.length);
  try {
    const window = new LineWindow(source, name, kernel?.text);
    const scanner = new JsonScanner(name, layout, reading, window, kernel);
    while (await window.advance()) {
      // Only converting the stored file can show what bytes a cluster replaced.
      if (
        extent === 'decoded split' &&
        !layout.converted &&
        window.bytes.subarray(0, window.limit).includes('\ufffd')
      ) {
        reading.tally.unsplittable(reading.tally.lines + 1);
        return await source.drain?.();
      }
      while (window.position < window.limit) yield scanner.nextBatch();
    }
  } finally {
    returnKernel(kernel);
    await source.close();
  }
}

/** The kernel finds the needed values, and the scanners of CSV's columns read them. A doubtful line is parsed whole. */
class JsonScanner<Row> {
  private readonly table: RowTable<Row>;
  private readonly rows: RowReader<Row>;
  /** Of the selected columns that the file stores, in the order of a row's cells. */
  private readonly paths: JsonPath[];
  private readonly fast: { kernel: Kernel; json: JsonKernel; columns: ColumnScanner[] } | undefined;
  private readonly layout: JsonLayout;
  private readonly reading: Reading<Row>;
  private readonly window: LineWindow;

  constructor(name: string, layout: JsonLayout, reading: Reading<Row>, window: LineWindow, kernel: Kernel | undefined) {
    const stored = reading.selection.columns.filter((column) => Object.hasOwn(layout.columns, column));
    this.layout = layout;
    this.reading = reading;
    this.window = window;
    this.paths = stored.map((column) => layout.columns[column]);
    this.table = new RowTable(reading.selection, BATCH_CAPACITY);
    this.rows = new RowReader(name, cellsLayout(stored, layout), reading, this.table);
    const areLists = stored.map((column) => reading.selection.dataset.fields[column].kind === 'list');
    // The kernel finds a list, and what `[*]` takes from it is then parsed from that alone.
    const found = this.paths.map((path) => (path.includes(EACH) ? path.slice(0, path.indexOf(EACH)) : path));
    const suitsKernel = !layout.comment?.startsWith('{') && found.every((path) => path.length > 0);
    const json = kernel && suitsKernel && jsonKernel(kernel, found, areLists);
    if (!kernel || !json) return;
    const columns = columnScanners(
      reading.selection,
      layout,
      { kernel, table: this.table, rows: this.rows },
      (c) => (start, end) => {
        const raw = decode(kernel.text, start, end, layout.encoding);
        return this.rows.readers[c](raw.includes('\\') ? (JSON.parse(`"${raw}"`) as string) : raw);
      },
    );
    for (const [c, place] of this.rows.places.entries()) {
      if (areLists[place]) columns[c] = this.listScanner(kernel, c, this.paths[place].slice(found[place].length));
    }
    this.fast = { kernel, json, columns };
  }

  /** `rest` is the column's path from its first `[*]` on. Anything but a container or nothing goes to the slow path. */
  private listScanner({ starts, ends, text }: Kernel, c: number, rest: JsonPath): ColumnScanner {
    const { table, rows, layout } = this;
    return {
      scan(from, until) {
        for (let slot = from; slot < until; slot++) {
          if (table.states[slot] !== KEPT) continue;
          const raw = decode(text, starts[slot], ends[slot], layout.encoding);
          const isContainer = /^[[{]/.test(raw) && text[starts[slot] - 1] !== QUOTE;
          const cell = isContainer && rest.length > 1 ? markedCellAt(parseMarked(raw), rest) : raw;
          const value = isContainer || raw === '' ? rows.readers[c](cell) : undefined;
          if (Array.isArray(value)) (table.columns[c] as Value[])[slot] = value;
          else table.states[slot] = IRREGULAR;
        }
      },
    };
  }

  /** Consumes lines at the window's position. */
  nextBatch(): RowBatch<Row> {
    const { table, window, fast } = this;
    const { tally } = this.reading;
    if (!fast) {
      for (table.count = 0; table.count < BATCH_LINES && window.position < window.limit; table.count++) {
        window.position = window.nextLine(this.readLine(window.position, ++tally.lines, table.count));
      }
      return table;
    }
    const { kernel, json, columns } = fast;
    const count = (table.count = json.scan(window.position, window.limit));
    table.states.set(json.states);
    table.lineOffsets.fill(tally.lines + 1, 0, count);
    for (const [c, place] of this.rows.places.entries()) {
      if (place >= 0) {
        kernel.starts.set(json.values[place].starts);
        kernel.ends.set(json.values[place].ends);
      }
      columns[c].scan(0, count);
    }
    if (this.rows.periodColumn >= 0) this.filter();
    const states = table.states.subarray(0, count);
    let irregular = 0;
    for (let slot = states.indexOf(IRREGULAR); slot >= 0; slot = states.indexOf(IRREGULAR, slot + 1), irregular++) {
      this.readLine(json.lineStarts[slot], table.lineOf(slot), slot);
    }
    tally.rows += count - irregular;
    tally.lines += count;
    window.position = json.lineStarts[count];
    return table;
  }

  private filter(): void {
    const { states, columns, count } = this.table;
    const times = columns[this.rows.periodColumn] as Float64Array;
    for (let slot = 0; slot < count; slot++) {
      if (states[slot] !== KEPT || this.rows.isInPeriod(times[slot])) continue;
      states[slot] = SKIPPED;
      this.reading.tally.filtered++;
    }
  }

  /** Gives where the line ends. */
  private readLine(start: number, line: number, slot: number): number {
    const end = this.window.lineEnd(start);
    const text = decode(this.window.bytes, start, end, this.layout.encoding).replace(/^\ufeff+/, '');
    this.table.states[slot] = SKIPPED;
    const { comment } = this.layout;
    if (isEmpty(text) || (comment !== undefined && text.startsWith(comment))) return end;
    const record = parseRecord(text);
    if (record instanceof Problem) this.rows.reject(line, record.reason, text);
    else
      this.rows.readCells(
        this.paths.map((path) => cellAt(record, path)),
        text,
        line,
        slot,
      );
    return end;
  }
}
