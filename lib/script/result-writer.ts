import type { ResultShape } from '../protocol/columns.ts';
import { Failure } from '../base/errors.ts';
import { escapeField } from '../protocol/escapes.ts';
import { compareText } from '../base/text.ts';
import type { Output } from './output.ts';
import { cellOf, exactCellOf, isNumeric } from './result-columns.ts';
import { isSmallCount } from './values.ts';

/** Who reads the rows that a script writes: the user, the shuffle again, or the step that ranks them. */
export type Role = 'final' | 'combiner' | 'unranked';

/** As it prints, or a small whole number, which needs no text. */
type Cell = string | number;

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
  if (role === 'unranked') {
    return (row) => {
      const cells = columns.map((column) => cellOf(row[column.name], column));
      output.write(unrankedLine(sortKeyOf(cells, order), cells));
    };
  }
  if (role === 'combiner') {
    // Its rows are partial, and rounding each would change their total.
    return (row) =>
      output.write(`${columns.map((each) => escapeField(exactCellOf(row[each.name], each))).join('\t')}\n`);
  }
  const isInteger = columns.map(({ type }) => type === 'integer');
  let cells: Cell[] = columns.map(() => '');
  let previous: Cell[] = [...cells];
  let isFirst = true;
  return (row) => {
    for (let i = 0; i < cells.length; i++) {
      const value = row[columns[i].name];
      cells[i] = isInteger[i] && isSmallCount(value) ? (value as number) : cellOf(value, columns[i]);
    }
    // Parts out of order would merge differently for each reducer count.
    if (!isFirst && compareRows(previous, cells, order) > 0) refuseOrder(previous, cells, order);
    output.beginLine();
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      if (i > 0) output.addTab();
      if (typeof cell === 'number') output.addDigits(cell);
      else output.addCell(cell);
    }
    output.endLine();
    const spare = previous;
    previous = cells;
    cells = spare;
    isFirst = false;
  };
}

/** A row for the step that ranks them, which puts the rows in the byte order of their sort keys. */
export function unrankedLine(sortKey: string, cells: readonly string[]): string {
  return `${escapeField(sortKey)}\t${escapeField(JSON.stringify(cells))}\t\n`;
}

function compareRows(a: Cell[], b: Cell[], order: SortColumn[]): number {
  for (const { index, descending, numeric } of order) {
    const x = a[index];
    const y = b[index];
    if (x === y) continue;
    const ascending = numeric
      ? sizeOf(x) - sizeOf(y) || compareText(numberKey(`${x}`), numberKey(`${y}`))
      : compareText(x as string, y as string);
    return descending ? -ascending : ascending;
  }
  return 0;
}

function sizeOf(cell: Cell): number {
  return cell === '' ? -Infinity : Number(cell);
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

function refuseOrder(previous: Cell[], cells: Cell[], order: SortColumn[]): void {
  // Half of a surrogate pair prints as U+FFFD, and is in order if that is.
  const printed = [previous, cells].map((row) => row.map((cell) => Buffer.from(`${cell}`).toString()));
  if (compareRows(printed[0], printed[1], order) <= 0) return;
  const [before, after] = printed.map((row) => JSON.stringify(row).slice(0, 200));
  throw new Failure(
    `the result row ${after} came after ${before}, against the job's order. ` +
      'Write rows in that order, or have them sorted: that takes `ranking: {}` in the job, and the pipeline that mrpipe explain prints.',
  );
}
