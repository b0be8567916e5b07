import { isDate, isDouble, Problem } from '../../cells/cell.ts';
import { isUnreadText, type Selection } from '../../dataset.ts';
import type { Notation } from '../../layout.ts';
import type { RowReader } from '../../rows/row-reader.ts';
import type { RowTable } from '../../rows/table.ts';
import {
  type ColumnScanner,
  type ColumnSetting,
  FilledScanner,
  IRREGULAR,
  NO_SCANNER,
  NumberScanner,
  TextScanner,
} from './columns.ts';
import { Dictionary, type Kernel } from './kernel.ts';
import { TimeScanner } from './time-scanner.ts';

/** A scanner for each selected column. `readerOf` gives what reads a column's cell from its bytes. */
export function columnScanners<Row>(
  selection: Selection,
  notation: Notation,
  { kernel, table, rows }: { kernel: Kernel; table: RowTable<Row>; rows: RowReader<Row> },
  readerOf: (c: number) => ColumnSetting['read'],
): ColumnScanner[] {
  return selection.columns.map((name, c) => {
    if (rows.places[c] < 0) return { scan: (from, until) => fillConstant(table, rows, c, from, until) };
    const field = selection.dataset.fields[name];
    const dictionary = new Dictionary(kernel, c);
    const setting = { kernel, dictionary, states: table.states, values: table.columns[c], read: readerOf(c) };
    const isPlain = field.format === undefined && field.zone === undefined && !rows.isWatched(c);
    if (isPlain && isUnreadText(selection, name)) {
      if (field.allowEmpty) return NO_SCANNER;
      if (notation.null === undefined) return new FilledScanner(setting);
    }
    if (!isDouble(field) || !isPlain) return new TextScanner(setting);
    return isDate(field)
      ? new TimeScanner(field, notation, setting, rows.offsetRules[c])
      : new NumberScanner(field, notation, setting);
  });
}

/** Fills a column that is the same in every row. */
export function fillConstant<Row>(
  table: RowTable<Row>,
  rows: RowReader<Row>,
  c: number,
  from: number,
  until: number,
): void {
  const value = rows.readers[c]('');
  if (value instanceof Problem) table.states.fill(IRREGULAR, from, until);
  else table.columns[c].fill(value as number, from, until);
}
