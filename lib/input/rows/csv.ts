import { escapeText, unescapeText } from '../../protocol/escapes.ts';

// Starts a folded record. Its quote is out of place, so the scanner leaves the line to the slow path, which unfolds it.
const FOLD_MARK = '\x1e"';

export interface Cells {
  cells: string[];
  /** The text ends inside a quoted cell. */
  open: boolean;
  /** Text follows a closing quote, as in `"Big" Al`. That cell is kept as it was written. */
  malformed: boolean;
}

/**
 * Cuts a record into cells, as RFC 4180 does, but allowing spaces around a quoted cell and quotes inside an unquoted one.
 * csv-parse cannot say that a line merely ends too soon, which is how a split learns of a quoted line break.
 */
export function splitCells(text: string, delimiter: string, quoting: boolean): Cells {
  if (!quoting || !text.includes('"')) return { cells: text.split(delimiter), open: false, malformed: false };
  const split: Cells = { cells: [], open: false, malformed: false };
  for (let start = 0; start <= text.length;) {
    const opening = skipSpaces(text, start);
    const closing = text[opening] === '"' ? closingQuote(text, opening + 1) : undefined;
    if (closing === -1) return { ...split, cells: [...split.cells, text.slice(start)], open: true };
    let end = text.indexOf(delimiter, closing ?? start);
    if (end < 0) end = text.length;
    if (closing !== undefined && skipSpaces(text, closing + 1) === end) {
      split.cells.push(text.slice(opening + 1, closing).replaceAll('""', '"'));
    } else {
      split.cells.push(text.slice(start, end));
      split.malformed ||= closing !== undefined;
    }
    start = end + 1;
  }
  return split;
}

/** How many cells there are once the empty ones at the end are dropped. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
}

export function isEmpty(cell: string): boolean {
  // DOS ends a file with Ctrl-Z.
  return cell === '' || cell === '\x1a' || cell.trim() === '';
}

function closingQuote(text: string, from: number): number {
  let quote = text.indexOf('"', from);
  while (quote >= 0 && text[quote + 1] === '"') quote = text.indexOf('"', quote + 2);
  return quote;
}

function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === ' ') at++;
  return at;
}

/** Cells as one line of comma-separated text, with no line end. */
export function formatRecord(cells: readonly string[]): string {
  return fold(cells.map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(','));
}

/** Puts a record that has line breaks on one line, where no split can cut it. */
export function fold(record: string): string {
  return /[\r\n]/.test(record) || record.startsWith(FOLD_MARK) ? FOLD_MARK + escapeText(record) : record;
}

export function unfold(line: string): string {
  return line.startsWith(FOLD_MARK) ? unescapeText(line.slice(FOLD_MARK.length)) : line;
}
