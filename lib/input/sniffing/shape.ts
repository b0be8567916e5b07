import { Failure } from '../../base/errors.ts';
import type { Fields } from '../dataset.ts';
import type { Shape } from '../layout.ts';
import { columnsOf, listNames, matchColumns } from '../names.ts';
import type { TextRecord } from '../rows/records.ts';
import { filledWidth, isEmpty } from '../rows/split.ts';
import { gridShape } from './grid.ts';
import { commonest, looksLikeValue, type Question, suits } from './sample.ts';

// Stands for "any number" in JSON, which has no Infinity.
const UNBOUNDED = 2 ** 30;

/** Finds the header, if there is one, and with it the columns. `sample` is the file's first rows that are not blank. */
export function chooseShape(sample: TextRecord[], question: Question): Shape {
  const { dataset, columns } = question.selection;
  if (question.overrides.header === 'absent' || sample.length === 0) return positionalShape(sample, question);
  const named = sample.map(({ cells }) => (mayBeHeader(cells) ? Object.keys(matchColumns(cells, dataset.fields)) : []));
  const grid = dataset.wide && named.every((names) => names.length < 3) && gridShape(sample, dataset.fields);
  if (grid) return grid;

  // Below the top, one name is too little: a row may hold that word.
  const fewest = Math.min(2, Object.keys(dataset.fields).length);
  const complete = named.findIndex(
    (names, i) => names.length >= (i === 0 ? 1 : fewest) && columns.every((name) => names.includes(name)),
  );
  const header = complete >= 0 ? complete : unfitHeader(sample, named, question);
  return header === undefined ? positionalShape(sample, question) : namedShape(sample, header, question);
}

// A header that lacks a needed column must be refused, and never be read as a row over columns in some other order.
function unfitHeader(sample: TextRecord[], named: string[][], question: Question): number | undefined {
  const { fields } = question.selection.dataset;
  const counts = named.map((names) => names.length);
  const best = counts.indexOf(Math.max(...counts));
  const hasRowsAbove = sample.slice(0, best).some(({ cells }) => isData(cells, placesInOrder(fields), fields));
  if (counts[best] >= 2 && !hasRowsAbove) return best;

  const widths = sample.map(({ cells }) => filledWidth(cells));
  const first = Math.max(
    0,
    widths.findIndex((width) => width > 1),
  );
  if (question.overrides.header === 'present') return first;
  if (sample[first].open || sample[first].cells.some(looksLikeValue)) return undefined;
  const wantsValues = Object.values(fields).some((field) => field.kind !== 'text');
  return counts[first] > 0 || (wantsValues && widths[first] === commonest(widths)) ? first : undefined;
}

// Spares most rows the search for names.
function mayBeHeader(cells: string[]): boolean {
  return cells.filter((cell) => /^\s*-?[\d.]/.test(cell)).length <= cells.length * 0.4 || cells.length > 30;
}

function namedShape(sample: TextRecord[], index: number, { name, selection }: Question): Shape {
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

function positionalShape(sample: TextRecord[], { name, selection }: Question): Shape {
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

// Some writers drop an empty last cell. Only text is let off: a row short of a number has more likely lost another cell.
function shortestRow(width: number, columns: Record<string, number>, fields: Fields): number {
  const last = Object.keys(columns).find((name) => columns[name] === width - 1);
  return width > 2 && last !== undefined && fields[last].kind === 'text' ? width - 1 : width;
}

function isData(cells: string[], columns: Record<string, number>, fields: Fields): boolean {
  const typed = Object.keys(columns).filter((name) => fields[name].kind !== 'text');
  // Titles, and the names of groups of columns, leave gaps or repeat themselves.
  const distinct = new Set(cells.filter((cell) => !isEmpty(cell))).size;
  if (typed.length === 0) return distinct > Object.keys(columns).length * 0.7;
  return typed.filter((name) => suits(fields[name], cells[columns[name]] ?? '')).length > typed.length / 2;
}
