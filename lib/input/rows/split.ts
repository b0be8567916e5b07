export interface Split {
  cells: string[];
  /** The text ends inside a quoted cell. */
  open: boolean;
  /** Text follows a closing quote, as in `"Big" Al`. That cell is kept as it was written. */
  stray: boolean;
}

/**
 * Cuts a record into cells, as RFC 4180 does, but allowing spaces around a quoted cell and quotes inside a bare one.
 * csv-parse cannot say that a line merely ends too soon, which is how a split learns of a quoted line break.
 */
export function splitCells(text: string, delimiter: string, quoting: boolean): Split {
  if (!quoting || !text.includes('"')) return { cells: text.split(delimiter), open: false, stray: false };
  const split: Split = { cells: [], open: false, stray: false };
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
      split.stray ||= closing !== undefined;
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
