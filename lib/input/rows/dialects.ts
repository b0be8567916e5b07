import { type Dialect, markOf } from '../layout.ts';

export interface Cells {
  cells: string[];
  /** The text ends inside a quoted cell, or with a backslash that escapes the line's end. */
  open: boolean;
  /** Text follows a closing quote, as in `"Big" Al`. That cell is kept as it was written. */
  malformed: boolean;
}

type Cutting = Pick<Dialect, 'delimiter' | 'quoting'>;

const CONTROLS: Record<string, string> = { t: '\t', n: '\n', r: '\r', 0: '\0' };

/** The character that encloses a cell, or '' if none does. */
export function quoteOf({ quoting }: Pick<Dialect, 'quoting'>): string {
  return quoting === 'single' ? "'" : quoting === 'double' || quoting === 'backslash' ? '"' : '';
}

export function hasEscapes({ quoting }: Pick<Dialect, 'quoting'>): boolean {
  return quoting === 'backslash' || quoting === 'escapes';
}

/**
 * Cuts a record into cells, as RFC 4180 does, but allowing spaces around a quoted cell and quotes inside an unquoted one.
 * csv-parse cannot say that a line merely ends too soon, which is how a split learns of a quoted line break.
 */
export function splitCells(record: string, dialect: Cutting): Cells {
  const [mark, quote, isSpaced] = [markOf(dialect), quoteOf(dialect), dialect.delimiter === 'space'];
  const text = isSpaced ? record.trim() : record;
  const escapes = hasEscapes(dialect) && text.includes('\\');
  if (!escapes && !(quote && text.includes(quote))) {
    return { cells: text.split(isSpaced ? /[ \t]+/ : mark), open: false, malformed: false };
  }
  const split: Cells = { cells: [], open: false, malformed: false };
  for (let start = 0; start <= text.length;) {
    const opening = skipSpaces(text, start);
    const closing = text[opening] === quote ? closingQuote(text, opening + 1, quote, escapes) : undefined;
    if (closing === -1) return { ...split, cells: [...split.cells, text.slice(start)], open: true };
    const end = endOfCell(text, closing ?? start, dialect, escapes);
    if (end > text.length) return { ...split, cells: [...split.cells, text.slice(start)], open: true };
    if (closing !== undefined && (closing + 1 === end || skipSpaces(text, closing + 1) === end)) {
      const inner = text.slice(opening + 1, closing);
      split.cells.push(escapes ? unescaped(inner, mark, true) : inner.replaceAll(quote + quote, quote));
    } else {
      const cell = text.slice(start, end);
      split.cells.push(escapes && closing === undefined ? unescaped(cell, mark, false) : cell);
      split.malformed ||= closing !== undefined;
    }
    start = end + mark.length;
    while (isSpaced && isBlank(text[start])) start++;
  }
  return split;
}

/** Past the text's length if a backslash ends it. */
function endOfCell(text: string, from: number, dialect: Cutting, escapes: boolean): number {
  const [mark, isSpaced] = [markOf(dialect), dialect.delimiter === 'space'];
  if (!escapes && !isSpaced) {
    const end = text.indexOf(mark, from);
    return end < 0 ? text.length : end;
  }
  let at = from;
  while (at < text.length && !(isSpaced ? isBlank(text[at]) : text.startsWith(mark, at))) {
    at += escapes && text[at] === '\\' ? 2 : 1;
  }
  return at;
}

function closingQuote(text: string, from: number, quote: string, escapes: boolean): number {
  if (!escapes) {
    let at = text.indexOf(quote, from);
    while (at >= 0 && text[at + 1] === quote) at = text.indexOf(quote, at + 2);
    return at;
  }
  for (let at = from; at < text.length; at++) {
    if (text[at] === '\\' || (text[at] === quote && text[at + 1] === quote)) at++;
    else if (text[at] === quote) return at;
  }
  return -1;
}

/**
 * Spark leaves a backslash alone outside quotes, so one before an ordinary character stays, as `\N` does. Only between
 * tabs do `\t` and `\n` stand for controls, as in the dumps of MySQL and PostgreSQL.
 */
function unescaped(cell: string, mark: string, isQuoted: boolean): string {
  return cell.replace(/\\(.)|""/gsu, (escape, char: string | undefined) => {
    if (char === undefined) return isQuoted ? '"' : escape;
    if (mark.startsWith(char) || '\\"\r\n'.includes(char)) return char;
    return (mark === '\t' ? CONTROLS[char] : undefined) ?? escape;
  });
}

function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === ' ') at++;
  return at;
}

function isBlank(char: string | undefined): boolean {
  return char === ' ' || char === '\t';
}
