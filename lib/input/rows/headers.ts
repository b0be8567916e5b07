import { Failure } from '../../base/errors.ts';
import { looksLikeValue } from '../cells/guess.ts';
import { isTyped, type Selection } from '../dataset.ts';
import type { TextLayout } from '../layout.ts';
import { keysOf, matchColumns, nameKey } from '../names.ts';

const NUMBER_OR_TIME = /^\s*-?\d[\d\s.,:/-]*$/;

/**
 * Tells a header from a row, anywhere in a file: a task cannot know its place, and `cat` and `sort` leave headers among
 * the rows. It goes by the whole line, so that the answer does not depend on which columns a job reads.
 */
export class Headers {
  private readonly own: string[] | undefined;
  /** Those of the file's header and of the dataset's fields. */
  private readonly names: Set<string>;
  private readonly file: string;
  private readonly layout: TextLayout;
  private readonly selection: Selection;

  constructor(file: string, layout: TextLayout, selection: Selection) {
    this.own = layout.header?.map(labelOf);
    const keys = Object.entries(selection.dataset.fields).flatMap(([name, field]) => keysOf(name, field));
    this.names = new Set([...keys, ...(this.own ?? [])]);
    this.names.delete('');
    this.file = file;
    this.layout = layout;
    this.selection = selection;
  }

  /** Whether a cell might belong to a header. */
  isName(cell: string): boolean {
    return this.names.has(labelOf(cell));
  }

  /** A header that has a needed column in another place is a `Failure`, as the rows under it would be misread. */
  isHeader(cells: string[], text: string): boolean {
    if (this.isOwn(cells)) return true;
    const { layout, selection } = this;
    const { fields } = selection.dataset;
    // Looking for names is slow, so a row with a number is ruled out first.
    if (cells.some((cell) => NUMBER_OR_TIME.test(cell) && !this.names.has(cell.trim()))) return false;
    const labels = cells
      .slice(0, Math.max(layout.minCells, cells.findLastIndex((cell) => cell.trim()) + 1))
      .map(labelOf);
    const count = new Set(labels.filter((label) => this.names.has(label))).size;
    if (count === 0 || cells.some((cell) => !this.isName(cell) && looksLikeValue(cell))) return false;

    const stored = Object.keys(layout.columns);
    const found = matchColumns(cells, fields);
    // A row may hold the name of a column of text. It cannot hold that of a number or a date.
    const namesValues = Object.keys(found).some((field) => isTyped(fields[field]));
    if (count < 2) return namesValues && !layout.header && labels.length === 1;
    if (!namesValues && count <= labels.length / 2) return false;
    const isMoved = (field: string): boolean =>
      stored.includes(field) && Object.hasOwn(found, field) && found[field] !== layout.columns[field];
    if (selection.columns.some(isMoved)) throw otherHeader(this.file, text);
    const isNamed = (field: string): boolean =>
      Object.hasOwn(found, field) || labels[layout.columns[field]] === this.own?.[layout.columns[field]];
    return stored.every(isNamed) && (namesValues || count === labels.length);
  }

  private isOwn(cells: string[]): boolean {
    const { header } = this.layout;
    if (!header || cells.slice(header.length).some((cell) => cell.trim() !== '')) return false;
    // One word is too little to tell a header by, unless it is the very same.
    if (header.length === 1) return header[0].trim() === cells[0].trim();
    return (this.own as string[]).every((label, place) => label === labelOf(cells[place] ?? ''));
  }
}

/** Punctuation does not count in a word, but it does in a number, and where there is nothing else. */
function labelOf(cell: string): string {
  const key = nameKey(cell);
  return /^\d*$/.test(key) ? cell.trim() : key;
}

export function otherHeader(name: string, text: string): Failure {
  return new Failure(
    `${name} has a second header with other columns than its first: ${text.slice(0, 200)}\n` +
      'If it was joined from several files, pass them separately.',
  );
}
