import type { ResultShape } from '../protocol/columns.ts';
import { Failure } from '../base/errors.ts';
import { escapeField } from '../protocol/escapes.ts';
import { compareText } from '../base/text.ts';
import type { Output } from './output.ts';
import { cellOf, exactCellOf, isNumeric } from './result-columns.ts';

/** Who reads the rows that a script writes: the user, the shuffle again, or the step that ranks them. */
export type Role = 'final' | 'combiner' | 'unranked';

interface SortColumn {
  index: number;
  descending: boolean;
  numeric: boolean;
}

export function resultWriter(shape: ResultShape, role: Role, output: Output): (row: Record<string, unknown>) => void {
  const { columns } = shape;
  const order = shape.order.map(({ column, descending }) => {
    const index = columns.findIndex(({ name }) => name === column);
    return { index, descending, numeric: isNumeric(columns[index]) };
  });
  // A combiner's rows are partial, and rounding each would change their total.
  const format = role === 'combiner' ? exactCellOf : cellOf;
  let previous: string[] | undefined;
  return (row) => {
    const cells = new Array<string>(columns.length);
    for (let i = 0; i < cells.length; i++) cells[i] = format(row[columns[i].name], columns[i]);
    if (role === 'unranked') {
      return output.write(unrankedLine(sortKeyOf(cells, order), cells));
    }
    // Parts out of order would merge differently for each reducer count.
    if (role === 'final' && previous && compareRows(previous, cells, order) > 0) {
      if (compareRows(previous.map(asPrinted), cells.map(asPrinted), order) > 0) throw outOfOrder(previous, cells);
    }
    previous = cells;
    output.beginLine();
    for (let i = 0; i < cells.length; i++) {
      if (i > 0) output.addTab();
      if (role === 'combiner') output.addField(cells[i]);
      else output.addCell(cells[i]);
    }
    output.endLine();
  };
}

/** A row for the step that ranks them, which puts the rows in the byte order of their sort keys. */
export function unrankedLine(sortKey: string, cells: readonly string[]): string {
  return `${escapeField(sortKey)}\t${escapeField(JSON.stringify(cells))}\t\n`;
}

/** Half of a surrogate pair prints as U+FFFD. */
function asPrinted(cell: string): string {
  return Buffer.from(cell).toString();
}

function compareRows(a: string[], b: string[], order: SortColumn[]): number {
  for (const { index, descending, numeric } of order) {
    const x = a[index];
    const y = b[index];
    if (x === y) continue;
    const ascending = numeric
      ? Number(x || -Infinity) - Number(y || -Infinity) || compareText(numberKey(x), numberKey(y))
      : compareText(x, y);
    return descending ? -ascending : ascending;
  }
  return 0;
}

/** Text whose byte order is the result's order, so that any engine's shuffle can do the sorting. */
function sortKeyOf(cells: string[], order: SortColumn[]): string {
  const fields = order.map(({ index, descending, numeric }) => {
    const cell = cells[index];
    if (numeric) return descending ? reverseDigits(numberKey(cell)) : numberKey(cell);
    // `~` sorts above every hex digit, so in descending order a text comes after the longer ones that start with it.
    return descending ? `${Buffer.from(Buffer.from(cell).map((byte) => 255 - byte)).toString('hex')}~` : cell;
  });
  return fields.map(escapeField).join('\t');
}

/** Empty, then negative, then the rest, each by length and digits. A column's numbers have equal decimals. */
function numberKey(cell: string): string {
  if (cell === '') return '0';
  const digits = cell.replace(/\D/g, '');
  const size = String(digits.length).padStart(3, '0') + digits;
  return cell.startsWith('-') ? `1${reverseDigits(size)}` : `2${size}`;
}

function reverseDigits(digits: string): string {
  let reversed = '';
  for (const digit of digits) reversed += 9 - Number(digit);
  return reversed;
}

function outOfOrder(previous: string[], cells: string[]): Failure {
  const [before, after] = [previous, cells].map((row) => JSON.stringify(row).slice(0, 200));
  return new Failure(
    `the result row ${after} came after ${before}, against the job's order. ` +
      'Write rows in that order, or have them sorted: that takes `ranking: {}` in the job, and the pipeline that mrpipe explain prints.',
  );
}
