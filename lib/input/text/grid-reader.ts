import { parseNumber } from '../cells/numbers.ts';
import type { TextLayout } from '../layout.ts';
import { nameKey } from '../names.ts';
import type { Reading } from '../reading.ts';
import { isEmpty } from '../rows/csv.ts';
import { otherHeader } from '../rows/headers.ts';
import type { TextRecord } from '../rows/records.ts';
import { isBlankOrTitle, NEVER_CLOSED, RowReader, widthFault } from '../rows/row-reader.ts';
import type { RowTable } from '../rows/table.ts';
import { unstacked } from './levels.ts';

/** Reads a file with a header of two levels, where a line holds a row for each label. */
export class StackReader<Row> {
  private readonly rows: RowReader<Row>;
  private readonly layout: TextLayout;
  private readonly table: RowTable<Row>;

  constructor(name: string, layout: TextLayout, reading: Reading<Row>, table: RowTable<Row>) {
    this.rows = new RowReader(name, layout, reading, table);
    this.layout = layout;
    this.table = table;
  }

  /** Appends a record's rows to the table. A label with no values on that line has no row. */
  read({ cells, text, open }: TextRecord, line: number): void {
    const { layout, rows, table } = this;
    if (isBlankOrTitle(cells, text, layout)) return;
    const fault = open ? NEVER_CLOSED : widthFault(cells, layout);
    for (const stack of layout.stacks ?? []) {
      const row = unstacked(cells, stack);
      if (fault) rows.reject(line, fault, `${cells[0].slice(0, 200)},${stack.label}`);
      else if (!row.slice(1, -1).every(isEmpty)) rows.readCells(row, undefined, line, table.count++);
    }
  }
}

/** Reads a wide file, where each cell under the header is a row of name, date and value. */
export class GridReader<Row> {
  private readonly rows: RowReader<Row>;
  private readonly header: string[];
  private readonly name: string;
  private readonly layout: TextLayout;
  private readonly table: RowTable<Row>;

  constructor(name: string, layout: TextLayout, reading: Reading<Row>, table: RowTable<Row>) {
    this.rows = new RowReader(name, layout, reading, table);
    this.rows.rememberCells(0, 1);
    this.header = layout.header ?? [];
    this.name = name;
    this.layout = layout;
    this.table = table;
  }

  /** Appends a record's rows to the table. */
  read({ cells, text, open }: TextRecord, line: number): void {
    const { header, layout, rows, table } = this;
    if (isBlankOrTitle(cells, text, layout) || (!layout.skips && this.isHeader(cells, text))) return;
    const fault = open ? NEVER_CLOSED : widthFault(cells, layout);
    const row = [cells[0], cells[0], ''];
    const across = layout.across === 'dates' ? 1 : 0;
    for (let i = 1; i < layout.maxCells; i++) {
      if (isEmpty(header[i]) && isEmpty(cells[i] ?? '')) continue;
      row[across] = header[i];
      row[2] = cells[i] ?? '';
      // Each of a bad line's cells counts, so that the error budget weighs what was lost.
      if (fault) rows.reject(line, fault, `${row[0].slice(0, 200)},${row[1].slice(0, 200)}`);
      else rows.readCells(row, undefined, line, table.count++);
    }
  }

  private isHeader(cells: string[], text: string): boolean {
    if (nameKey(cells[0]) !== nameKey(this.header[0])) return false;
    if (this.header.every((cell, i) => cell.trim() === (cells[i] ?? '').trim())) return true;
    const second = (cells[1] ?? '').trim();
    if (second === '' || !Number.isNaN(parseNumber(second, this.layout.decimal))) return false;
    throw otherHeader(this.name, text);
  }
}
