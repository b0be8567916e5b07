import { Failure } from '../../base/errors.ts';
import { commonest, looksLikeDate, looksLikeNumber, looksLikeValue, suits } from '../cells/guess.ts';
import type { Fields } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import type { Shape } from '../layout.ts';
import { columnsOf, listNames, matchColumns } from '../names.ts';
import { filledWidth, isEmpty } from '../rows/csv.ts';
import type { TextRecord } from '../rows/records.ts';

// Stands for "any number" in JSON, which has no Infinity.
const UNBOUNDED = 2 ** 30;
const SAMPLE_CELLS = 50;

/** Finds the header, if there is one, and with it the columns. `sample` is the file's first rows that are not blank. */
export function chooseShape(sample: TextRecord[], request: SniffRequest): Shape {
  const { dataset, columns } = request.selection;
  if (request.overrides.header === 'absent' || sample.length === 0) return positionalShape(sample, request);
  const named = sample.map(({ cells }) => (mayBeHeader(cells) ? Object.keys(matchColumns(cells, dataset.fields)) : []));
  const grid = dataset.wide && named.every((names) => names.length < 3) && gridShape(sample, dataset.fields);
  if (grid) return grid;

  // Below the top, one name is too little: a row may hold that word.
  const fewest = Math.min(2, Object.keys(dataset.fields).length);
  const complete = named.findIndex(
    (names, i) => names.length >= (i === 0 ? 1 : fewest) && columns.every((name) => names.includes(name)),
  );
  const header = complete >= 0 ? complete : unfitHeader(sample, named, request);
  return header === undefined ? positionalShape(sample, request) : namedShape(sample, header, request);
}

// A header that lacks a needed column must be refused, and never be read as a row over columns in some other order.
function unfitHeader(sample: TextRecord[], named: string[][], request: SniffRequest): number | undefined {
  const { fields } = request.selection.dataset;
  const counts = named.map((names) => names.length);
  const best = counts.indexOf(Math.max(...counts));
  const hasRowsAbove = sample.slice(0, best).some(({ cells }) => isData(cells, placesInOrder(fields), fields));
  if (counts[best] >= 2 && !hasRowsAbove) return best;

  const widths = sample.map(({ cells }) => filledWidth(cells));
  const first = Math.max(
    0,
    widths.findIndex((width) => width > 1),
  );
  if (request.overrides.header === 'present') return first;
  if (sample[first].open || sample[first].cells.some(looksLikeValue)) return undefined;
  const wantsValues = Object.values(fields).some((field) => field.kind !== 'text');
  return counts[first] > 0 || (wantsValues && widths[first] === commonest(widths)) ? first : undefined;
}

// Searching for names is slow, so rows that are mostly numbers are ruled out first.
function mayBeHeader(cells: string[]): boolean {
  return cells.filter((cell) => /^\s*-?[\d.]/.test(cell)).length <= cells.length * 0.4 || cells.length > 30;
}

function namedShape(sample: TextRecord[], index: number, { name, selection }: SniffRequest): Shape {
  const { fields } = selection.dataset;
  const header = sample[index].cells;
  const columns = columnsOf(header, selection, name);
  // `sort` and `shuf` leave a header among the rows.
  const above = sample.slice(0, index);
  const titles = above.some(({ cells }) => isData(cells, columns, fields)) ? [] : above.map(({ text }) => text);

  const rows = sample.slice(index + 1).map(({ cells }) => cells);
  const usualWidth = commonest(rows.map(filledWidth)) ?? 0;
  // A column with no name counts only if it is in use: otherwise it is a spare separator.
  const maxCells = Math.max(filledWidth(header), Math.min(usualWidth, header.length));
  const known = Math.max(...Object.values(columns)) + 1;
  const usualLength = commonest(rows.map((cells) => cells.length)) ?? maxCells;
  const minCells = Math.min(shortestRow(maxCells, columns, fields), Math.max(usualLength, known));
  return { titles: [...new Set(titles)], header: header.slice(0, maxCells), columns, minCells, maxCells };
}

function positionalShape(sample: TextRecord[], { name, selection }: SniffRequest): Shape {
  const { dataset } = selection;
  const columns = placesInOrder(dataset.fields);
  const count = Object.keys(columns).length;
  const shape: Shape = {
    titles: sample.slice(0, 1).flatMap(({ text }) => (/^"?sep=.?"?[,\t;|]*$/i.test(text) ? [text] : [])),
    header: null,
    columns,
    minCells: shortestRow(count, columns, dataset.fields),
    maxCells: dataset.furtherColumns ? UNBOUNDED : count,
  };
  const rows = sample.slice(shape.titles.length).map(({ cells }) => cells);
  if (rows.length === 0) return shape;
  const fix = `Add a first line that names its columns; the job needs ${selection.columns.join(', ')}.`;
  if (dataset.needsHeader) {
    throw new Failure(
      `${name} has no header that names columns of ${dataset.name}. It starts: ${listNames(rows[0])}. ${fix}`,
    );
  }
  const fitting = rows.filter((cells) => cells.length >= count && filledWidth(cells) <= shape.maxCells);
  if (fitting.length > rows.length / 10) return shape;
  throw new Failure(
    `${name} has no header and ${commonest(rows.map(filledWidth))} columns, where ${dataset.name} has ${count}: ` +
      `${Object.keys(columns).join(', ')}. It starts: ${listNames(rows[0])}. ${fix}`,
  );
}

function placesInOrder(fields: Fields): Record<string, number> {
  return Object.fromEntries(Object.keys(fields).map((name, place) => [name, place]));
}

// Some writers drop an empty last cell. That is allowed only for text: a row short of a number has more likely lost another.
function shortestRow(width: number, columns: Record<string, number>, fields: Fields): number {
  const last = Object.keys(columns).find((name) => columns[name] === width - 1);
  return width > 2 && last !== undefined && fields[last].kind === 'text' ? width - 1 : width;
}

function isData(cells: string[], columns: Record<string, number>, fields: Fields): boolean {
  const typed = Object.keys(columns).filter((name) => fields[name].kind !== 'text');
  // With only text to go by, data is told from titles and column groups by their gaps and repeats.
  const distinct = new Set(cells.filter((cell) => !isEmpty(cell))).size;
  if (typed.length === 0) return distinct > Object.keys(columns).length * 0.7;
  return typed.filter((name) => suits(fields[name], cells[columns[name]] ?? '')).length > typed.length / 2;
}

/** The shape of a file with dates along its top and a row a name, or with names along its top and a row a date. */
function gridShape(sample: TextRecord[], fields: Fields): Shape | undefined {
  // A title is narrower than the table under it.
  const widths = sample.map(({ cells }) => filledWidth(cells));
  const index = widths.findIndex((width, i) => width > 1 && width >= (commonest(widths.slice(i + 1)) ?? 0));
  if (index < 0) return undefined;
  const header = sample[index].cells.slice(0, widths[index]);
  const rows = sample.slice(index + 1, index + 6).map(({ cells }) => cells);
  const across = whatRunsAcross(header, rows);
  if (!across) return undefined;
  const [name, date, value] = Object.keys(fields);
  return {
    titles: sample.slice(0, index).map(({ text }) => text),
    header,
    columns: { [name]: 0, [date]: 1, [value]: 2 },
    minCells: header.length,
    maxCells: header.length,
    across,
  };
}

function whatRunsAcross(header: string[], rows: string[][]): Shape['across'] {
  if (looksLikeDate(header[0])) return undefined;
  const labels = header.slice(1, SAMPLE_CELLS);
  const body = rows.flatMap((cells) => cells.slice(1, SAMPLE_CELLS)).filter((cell) => !isEmpty(cell));
  // In a long file, a whole column under the first line is dates or names.
  const isLong = labels.some((_, i) => rows.length > 0 && rows.every((cells) => isLabel(cells[i + 1] ?? '')));
  if (isLong && body.filter(looksLikeNumber).length < body.length * 0.9) return undefined;
  if (labels.filter(looksLikeDate).length > labels.length * (rows.length > 0 ? 0.5 : 0.9)) return 'dates';
  const hasDates =
    rows.length === 0 ? /^\W*(date|day)\W*$/i.test(header[0]) : rows.some((cells) => looksLikeDate(cells[0]));
  return hasDates && !looksLikeValue(header[0]) ? 'names' : undefined;
}

function isLabel(cell: string): boolean {
  return !isEmpty(cell) && !looksLikeNumber(cell);
}
