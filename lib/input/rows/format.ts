import { escapeText, unescapeText } from '../../protocol/escapes.ts';

// A record separator, and a quote out of place, which sends the line down the scanner's slow path.
const FOLD_MARK = '\x1e"';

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
