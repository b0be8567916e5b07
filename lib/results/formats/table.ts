import type { ResultColumn } from '../../protocol/columns.ts';
import { counted, withCommas } from '../../base/numbers.ts';
import { isNumeric } from '../../script/result-columns.ts';
import type { Result } from '../folder.ts';
import { shownColumn, shownField } from '../for-people.ts';
import { readRows, type Row } from '../rows.ts';
import { cutTo, paddingFor, prepareToMeasure, visible, widthOf } from './terminal-text.ts';

export interface TableLimits {
  /** Rows beyond these are counted, not shown. */
  maxRows?: number;
  /** The terminal's. Text is cut to fit it, numbers and dates never. */
  width?: number;
}

const GAP = '  ';
const NARROWEST_CUT = 8;
const WIDEST_WITHOUT_TERMINAL = 80;
// Columns are sized by the first rows, so that a table of any length streams.
const ROWS_MEASURED = 5000;

export async function* formatTable(result: Result, { maxRows = Infinity, width }: TableLimits): AsyncGenerator<string> {
  const stored = result.manifest.columns;
  const columns = stored.map(shownColumn);
  const shown = (row: Row): Row => row.map((field, index) => visible(shownField(field, stored[index])));
  const names = columns.map(({ name }) => visible(name));
  let waiting: Row[] = [];
  let widths: number[] | undefined;
  let total = 0;
  const flush = async (): Promise<string> => {
    const rows = waiting;
    waiting = [];
    await prepareToMeasure([...names, ...rows.flat()]);
    if (widths) return lines(rows, columns, widths);
    widths = fitWidths([names, ...rows], columns, width);
    return lines([names, widths.map((size) => '-'.repeat(size)), ...rows], columns, widths);
  };
  for await (const rows of readRows(result)) {
    waiting = waiting.concat(rows.slice(0, Math.max(0, maxRows - total)).map(shown));
    total += rows.length;
    if (waiting.length >= ROWS_MEASURED) yield await flush();
  }
  yield await flush();
  if (total === 0) yield '(no rows)\n';
  if (total > maxRows) {
    yield `(the first ${withCommas(maxRows)} of ${counted(total, 'row')}; --format tsv prints them all)\n`;
  }
}

function fitWidths(rows: Row[], columns: readonly ResultColumn[], terminalWidth: number | undefined): number[] {
  const natural = columns.map((_, index) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[index])), 1));
  const cappedAt = (cap: number): number[] =>
    natural.map((size, index) => (mayBeCut(columns[index]) ? Math.min(size, cap) : size));
  if (!terminalWidth) return cappedAt(WIDEST_WITHOUT_TERMINAL);
  const room = terminalWidth - GAP.length * (columns.length - 1);
  let cap = Math.min(terminalWidth, Math.max(...natural));
  while (cap > NARROWEST_CUT && cappedAt(cap).reduce((sum, size) => sum + size) > room) cap--;
  return cappedAt(cap);
}

function lines(rows: Row[], columns: readonly ResultColumn[], widths: number[]): string {
  const cell = (field: string, index: number): string => {
    const text = mayBeCut(columns[index]) ? cutTo(field, widths[index]) : field;
    const padding = paddingFor(text, widths[index]);
    return isNumeric(columns[index]) ? padding + text : text + padding;
  };
  return rows.map((row) => `${row.map(cell).join(GAP).trimEnd()}\n`).join('');
}

function mayBeCut({ type }: ResultColumn): boolean {
  return type === 'text' || type === 'list' || type === 'map';
}
