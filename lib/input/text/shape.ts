import { commonest, looksLikeDate, looksLikeValue, suits } from '../cells/guess.ts';
import { bindColumns, candidatesIn, isPosition, suppliedFields } from '../columns/bind.ts';
import { type Fields, isTyped } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import type { Shape } from '../layout.ts';
import { matchColumns } from '../names.ts';
import { refusal } from '../refusal.ts';
import { filledWidth, isEmpty } from '../rows/csv.ts';
import type { TextRecord } from '../rows/records.ts';
import { gridShape } from './grid-shape.ts';
import { levelledShape } from './levels.ts';
import { placesInOrder, positionalShape, shortestRow, standsApart } from './positions.ts';
import { yearsAlongTop } from './years.ts';

/** Finds the header, if there is one, and with it the columns. `sample` is the file's first rows that are not blank. */
export function chooseShape(sample: TextRecord[], request: SniffRequest): Shape {
  const { selection, overrides, place } = request;
  const { dataset } = selection;
  if (overrides.header === 'absent') return { ...positionalShape(sample, request), skips: 'blanks' };
  if (sample.length === 0) return positionalShape(sample, request);
  const levelled = levelledShape(sample, request);
  if (levelled) return levelled;

  // A position says nothing of which row is the header.
  const width = Math.max(...sample.map(({ cells }) => cells.length));
  const given = Object.entries(overrides.column ?? {});
  const byPosition = given.filter(([, column]) => isPosition(column, width)).map(([field]) => field);
  const givenNames = given.filter(([, column]) => !isPosition(column, width)).map(([, column]) => column);
  const mayBeHeader = (cells: string[]): boolean =>
    isMostlyWords(cells) || cells.some((cell) => givenNames.includes(cell.trim()));
  const namesIn = (cells: string[]): string[] =>
    Object.keys(candidatesIn(cells, request)).filter((field) => !byPosition.includes(field));
  const named = sample.map(({ cells }, i) => (i === 0 || mayBeHeader(cells) ? namesIn(cells) : []));
  const settled = [...suppliedFields(request), ...byPosition];
  const wanted = selection.columns.filter((field) => !settled.includes(field));
  const isEnough = (names: string[], i: number): boolean =>
    names.length > 1 ||
    (names.length === 1 && (i === 0 ? mayBeHeader(sample[0].cells) : isLoneName(sample, i, dataset.fields)));
  const complete = named.findIndex((names, i) => isEnough(names, i) && wanted.every((name) => names.includes(name)));

  const [subject, , value] = Object.keys(dataset.fields);
  const isLong = Object.keys({ ...overrides.column, ...overrides.set }).some((field) =>
    [subject, value].includes(field),
  );
  const mayBeGrid = dataset.wide && !isLong && named.every((names) => new Set([...names, ...settled]).size < 3);
  const borrowed = complete < 0 || mayBeGrid ? borrowedShape(sample, request) : undefined;
  if (borrowed) return borrowed;
  const grid = mayBeGrid && gridShape(sample, dataset.fields);
  if (grid) {
    if (grid.across === 'names') place?.noteGrid?.(grid.header ?? []);
    return grid;
  }
  const header = complete >= 0 ? complete : unfitHeader(sample, named, request);
  return header === undefined ? shapeWithoutNames(sample, request) : namedShape(sample, header, request);
}

/** Below the top, one name is mostly too little, as a row may hold that word. A dataset of one field has no more. */
function isLoneName(sample: TextRecord[], index: number, fields: Fields): boolean {
  const [only, ...others] = Object.values(fields);
  if (others.length > 0) return false;
  const rows = sample.map(({ cells }) => cells);
  const isUnderTitles = rows.slice(0, index).every((cells) => filledWidth(cells) < filledWidth(rows[index]));
  const standsOut =
    !rows[index].some(looksLikeValue) && rows.filter((cells) => cells.some(looksLikeValue)).length > rows.length / 2;
  return isUnderTitles || standsOut || (isTyped(only) && !rows[index].some(looksLikeValue));
}

/** A first row with numbers is a row, unless they are years. */
function shapeWithoutNames(sample: TextRecord[], request: SniffRequest): Shape {
  const first = firstOfSeveralCells(sample);
  const years = yearsAlongTop(sample.slice(first).map(({ cells }) => cells));
  const isNamed = Object.keys(matchColumns(sample[first].cells, request.selection.dataset.fields)).length > 0;
  if (years > 0 && isNamed) return namedShape(sample, first, request);
  const doubt = `starts with ${sample[first].text.slice(0, 60)}, which may be a header of years`;
  if (years > 1) {
    throw refusal(`${request.name} ${doubt}. If it is a row, pass --header absent. Otherwise pass`, [
      ['--header', 'present'],
    ]);
  }
  const shape = positionalShape(sample, request);
  return years === 0
    ? shape
    : { ...shape, doubts: [`${doubt}, and was read as a row. Pass --header present or absent.`] };
}

/** A later part that starts with a row, as wide as the first part's rows, is under the first part's header. */
function borrowedShape(sample: TextRecord[], request: SniffRequest): Shape | undefined {
  const first = request.place?.firstPart;
  if (!first?.header) return undefined;
  const { header, minCells, maxCells, across, stacks } = first;
  const rows = sample.map(({ cells }) => cells);
  const fitting = rows.filter((cells) => cells.length >= minCells && filledWidth(cells) <= maxCells);
  const { fields } = request.selection.dataset;
  const startsWithRow = across
    ? rows[0].some(looksLikeValue) && !rows[0].slice(1).some(looksLikeDate)
    : Object.keys(candidatesIn(rows[0], request)).length < 2 || isData(rows[0], first.columns, fields);
  if (!startsWithRow || fitting.length <= rows.length / 2) return undefined;
  const isOwn = !across && !stacks && first.titles.length === 0;
  const binding = isOwn
    ? bindColumns(header, () => rows, request)
    : { columns: first.columns, constants: first.constants };
  return { titles: [], header, minCells, maxCells, ...(across && { across }), ...(stacks && { stacks }), ...binding };
}

// A header that lacks a needed column must be refused, and never be read as a row over columns in some other order.
function unfitHeader(sample: TextRecord[], named: string[][], request: SniffRequest): number | undefined {
  const { fields } = request.selection.dataset;
  const counts = named.map((names) => names.length);
  const best = counts.indexOf(Math.max(...counts));
  const hasRowsAbove = sample
    .slice(0, best)
    .some(({ cells }) => isData(cells, placesInOrder(Object.keys(fields)), fields));
  if (counts[best] >= 2 && !hasRowsAbove) return best;

  const widths = sample.map(({ cells }) => filledWidth(cells));
  const first = firstOfSeveralCells(sample);
  if (request.overrides.header === 'present') return first;
  if (sample[first].open || sample[first].cells.some(looksLikeValue)) return undefined;
  const wantsValues = Object.values(fields).some(isTyped);
  if (wantsValues && isData(sample[first].cells, placesInOrder(Object.keys(fields)), fields)) return undefined;
  if (counts[first] > 0 || (wantsValues && widths[first] >= (commonest(widths) ?? 0))) return first;
  return standsApart(sample.slice(first).map(({ cells }) => cells)) ? first : undefined;
}

/** The lines above it may be titles. */
function firstOfSeveralCells(sample: TextRecord[]): number {
  return Math.max(
    0,
    sample.findIndex(({ cells }) => filledWidth(cells) > 1),
  );
}

// Searching for names is slow, so rows that are mostly numbers are ruled out first.
function isMostlyWords(cells: string[]): boolean {
  return cells.filter((cell) => /^\s*-?[\d.]/.test(cell)).length <= cells.length * 0.4 || cells.length > 30;
}

function namedShape(sample: TextRecord[], index: number, request: SniffRequest): Shape {
  const { fields } = request.selection.dataset;
  const header = sample[index].cells;
  const rows = sample.slice(index + 1).map(({ cells }) => cells);
  const binding = bindColumns(header, () => rows, request);
  const { columns } = binding;
  // `sort` and `shuf` leave a header among the rows.
  const above = sample.slice(0, index);
  const titles = above.some(({ cells }) => isData(cells, columns, fields)) ? [] : above.map(({ text }) => text);
  if (rows.length > 1 && isSecondLevel(rows[0]) && rows[1].some(looksLikeValue)) titles.push(sample[index + 1].text);

  const usualWidth = commonest(rows.map(filledWidth)) ?? 0;
  // A column with no name counts only if it is in use: otherwise it is a spare separator.
  const maxCells = Math.max(filledWidth(header), Math.min(usualWidth, header.length));
  const known = Math.max(0, ...Object.values(columns)) + 1;
  const usualLength = commonest(rows.map((cells) => cells.length)) ?? maxCells;
  const minCells = Math.min(shortestRow(maxCells, columns, fields), Math.max(usualLength, known));
  return { titles: [...new Set(titles)], header: header.slice(0, maxCells), ...binding, minCells, maxCells };
}

// With its index made a column, pandas leaves a header's second level as a row of one word under all but the first name.
function isSecondLevel([first, ...others]: string[]): boolean {
  return (
    isEmpty(first) &&
    others.length > 2 &&
    /^[\w.^=-]*[A-Z]/.test(others[0]) &&
    others.every((cell) => cell === others[0])
  );
}

function isData(cells: string[], columns: Record<string, number>, fields: Fields): boolean {
  const typed = Object.keys(columns).filter((name) => isTyped(fields[name]));
  // With only text to go by, data is told from titles and column groups by their gaps and repeats.
  const distinct = new Set(cells.filter((cell) => !isEmpty(cell))).size;
  if (typed.length === 0) return distinct > Object.keys(columns).length * 0.7;
  return typed.filter((name) => suits(fields[name], cells[columns[name]] ?? '')).length > typed.length / 2;
}
