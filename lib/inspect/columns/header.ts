import { NO_VALUE } from '../../input/cells/cell.ts';
import { commonest, looksLikeDate, looksLikeNumber, looksLikeValue } from '../../input/cells/guess.ts';
import { filledWidth, isEmpty } from '../../input/rows/csv.ts';
import { standsApart } from '../../input/text/positions.ts';
import { yearsAlongTop } from '../../input/text/years.ts';

const BOOLEAN_WORD = /^(?:true|false|yes|no)$/i;
const LONGEST_NAME = 64;
const MOST_COLUMNS_WEIGHED = 400;

type Kind = 'boolean' | 'number' | 'date' | 'word';

/** The first row that is about as wide as most. Those above it are titles. */
export function topRowOf(rows: string[][]): number {
  // The first row, which is often the header, breaks a tie.
  const usualOf = (widthOf: (cells: string[]) => number): number =>
    commonest([...rows, ...rows, rows[0]].map(widthOf)) as number;
  const filled = (cells: string[]): number => cells.filter((cell) => !isEmpty(cell)).length;
  const [length, width, count] = [usualOf((cells) => cells.length), usualOf(filledWidth), usualOf(filled)];
  const isWide = (cells: string[]): boolean =>
    (filledWidth(cells) >= width || cells.length >= length) && filled(cells) >= Math.min(count, Math.max(2, count / 2));
  return Math.max(0, rows.findIndex(isWide));
}

/** Whether the first of some rows names the columns. Over nothing but text, that can only be a guess. */
export function judgeTopRow([top, ...below]: string[][]): 'header' | 'guessed header' | 'row' {
  const first = top.slice(0, MOST_COLUMNS_WEIGHED).map((cell) => cell.trim());
  // `cat` leaves a header among the rows, and a ragged row has its cells in the wrong columns.
  const others = below.filter((cells) => cells.some((cell, place) => cell !== top[place]));
  const usual = commonest(others.map((cells) => cells.length));
  const rows = others.filter((cells) => cells.length === usual);
  const columns = first.map((_, place) => rows.map((cells) => (cells[place] ?? '').trim()).filter(isFilled));
  const years = yearsAlongTop([first, ...rows]);
  if (years > 1 || (isNumbering(first) && rows.length > 0 && !rows.some(isNumbering))) return 'header';

  const under = columns.map(usualKindOf);
  const count = (holds: (kind: Kind, place: number) => boolean): number =>
    first.filter((cell, place) => isFilled(cell) && under[place] !== 'word' && holds(kindOf(cell), place)).length;
  const values = count((kind, place) => kind === under[place]);
  const words = count((kind, place) => kind === 'word' && !columns[place].includes(first[place]));
  const dates = count((kind, place) => kind === 'date' && under[place] === 'number');
  if ((words > 0 && words + years > values) || (dates > 0 && values === 0)) return 'header';
  if (values > 0 || first.some(looksLikeValue)) return 'row';
  if (standsApart([first, ...rows])) return 'header';
  const isName = (cell: string, place: number): boolean =>
    cell.length <= LONGEST_NAME && !/:\/\/|\w@\w|\d\D+\d+\D+\d/.test(cell) && !columns[place].includes(cell);
  return first.every(isName) && first.slice(1).filter(isEmpty).length < first.length / 2 ? 'guessed header' : 'row';
}

/** The kind of value that at least half of some cells are. */
function usualKindOf(cells: string[]): Kind {
  const kinds = cells.map(kindOf);
  const isUsual = (kind: Kind): boolean =>
    kinds.filter((each) => each === kind).length >= Math.max(1, cells.length / 2);
  return (['number', 'date', 'boolean'] as const).find(isUsual) ?? 'word';
}

function kindOf(cell: string): Kind {
  if (!/\d/.test(cell)) return BOOLEAN_WORD.test(cell) ? 'boolean' : 'word';
  if (looksLikeNumber(cell)) return 'number';
  return looksLikeDate(cell) ? 'date' : 'word';
}

function isFilled(cell: string): boolean {
  return cell !== '' && cell !== '\\N' && !NO_VALUE.test(cell);
}

/** pandas counts columns that have no names from 0, after its index, and a matrix counts them from 1. */
function isNumbering([corner, ...cells]: string[]): boolean {
  const countsFrom = (start: number): boolean => cells.every((cell, place) => cell === `${start + place}`);
  return !looksLikeValue(corner) && cells.length > (corner === '' ? 1 : 3) && (countsFrom(0) || countsFrom(1));
}
