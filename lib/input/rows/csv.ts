import { escapeText, unescapeText } from '../../protocol/escapes.ts';

// Starts a folded record. Its quote is out of place, so the scanner leaves the line to the slow path, which unfolds it.
export const FOLD_MARK = '\x1e"';

/** How many cells there are once the empty ones at the end are dropped. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
}

export function isEmpty(cell: string): boolean {
  // DOS ends a file with Ctrl-Z.
  return cell === '' || cell === '\x1a' || cell.trim() === '';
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
