import { isDouble } from '../cells/cell.ts';
import { commonest } from '../cells/guess.ts';
import { isPosition, missingFrom, suppliedFields, withConstants } from '../columns/bind.ts';
import { guessFlags } from '../columns/guess-flags.ts';
import type { Fields } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import type { Shape } from '../layout.ts';
import { listNames } from '../names.ts';
import { filledWidth, isEmpty } from '../rows/csv.ts';
import type { TextRecord } from '../rows/records.ts';
import { Failure } from '../../base/errors.ts';

// Stands for "any number" in JSON, which has no Infinity.
const UNBOUNDED = 2 ** 30;

/** The shape of a file with no header: the dataset's columns in their order, or where `--column` says. */
export function positionalShape(sample: TextRecord[], request: SniffRequest): Shape {
  const { name, selection, overrides } = request;
  const { dataset } = selection;
  const titles = sample.slice(0, 1).flatMap(({ text }) => (/^"?sep=.?"?[,\t;|]*$/i.test(text) ? [text] : []));
  const rows = sample.slice(titles.length).map(({ cells }) => cells);
  const all = Object.keys(dataset.fields);
  const shapeOf = (columns: Record<string, number>, width: number, isOpen?: boolean): Shape => ({
    titles,
    header: null,
    ...withConstants(columns, request),
    minCells: shortestRow(width, columns, dataset.fields),
    maxCells: isOpen ? UNBOUNDED : width,
  });
  if (rows.length === 0) return shapeOf(placesInOrder(all), all.length, dataset.furtherColumns);

  const width = commonest(rows.map((cells) => cells.length)) as number;
  const given = Object.entries(overrides.column ?? {}).map(([field, column]): [string, number] => {
    if (isPosition(column, width)) return [field, Number(column) - 1];
    throw new Failure(
      `${name} has no column "${column}", which --column gives for ${field}: it has ${width} columns and no header. ` +
        `It starts: ${listNames(rows[0])}. Give a position from 1, or pass --header present`,
    );
  });
  const fits = (count: number): boolean =>
    rows.filter((cells) => cells.length >= count && (dataset.furtherColumns || filledWidth(cells) <= count)).length >
    rows.length / 10;
  // Hive leaves a partition's column out of its files.
  const stored = all.filter((field) => !suppliedFields(request).includes(field));
  const order = dataset.needsHeader ? undefined : [all, stored].find((names) => fits(names.length));
  if (order && given.length === 0) return shapeOf(placesInOrder(order), order.length, dataset.furtherColumns);

  // Once a column is not where the dataset has it, the field that it displaced has no known place.
  const taken = given.map(([, place]) => place);
  const left = Object.entries(placesInOrder(order ?? [])).filter(([, place]) => !taken.includes(place));
  const shape = shapeOf(Object.fromEntries([...left, ...given]), width, dataset.furtherColumns);
  const missing = missingFrom(shape, request);
  if (missing.length === 0 && given.length > 0) return shape;
  const fault = dataset.needsHeader
    ? `has no header that names columns of ${dataset.name}`
    : `has no header and ${commonest(rows.map(filledWidth))} columns, where ${dataset.name} has ${all.length}: ${all.join(', ')}`;
  const table = { rows, missing: missing.length > 0 ? missing : all, taken: Object.values(shape.columns) };
  throw guessFlags(`${name} ${fault}. It starts: ${listNames(rows[0])}.`, table, request);
}

export function placesInOrder(names: readonly string[]): Record<string, number> {
  return Object.fromEntries(names.map((name, place) => [name, place]));
}

// Some writers drop an empty last cell. That is allowed only for text: a row short of a number has more likely lost another.
export function shortestRow(width: number, columns: Record<string, number>, fields: Fields): number {
  const last = Object.keys(columns).find((name) => columns[name] === width - 1);
  return width > 2 && last !== undefined && !isDouble(fields[last]) && fields[last].kind !== 'boolean'
    ? width - 1
    : width;
}

/** How many separators a file has past a row's last cell: as many as its header has, or at least half of its rows. */
export function spareCellsOf(sample: TextRecord[], { titles, header, maxCells }: Shape): number {
  const lines = sample.filter(({ text }) => !titles.includes(text)).map(({ cells }) => cells);
  const top = lines.find((cells) => header?.every((name, place) => name === cells[place]));
  const lengths = lines
    .filter((cells) => cells !== top && filledWidth(cells) <= maxCells)
    .map((cells) => cells.length)
    .sort((a, b) => b - a);
  // One row makes no habit, unless it is the only one.
  const usual = lengths.at(lengths.length === 2 ? 1 : (lengths.length - 1) >> 1) ?? 0;
  return Math.max(maxCells, usual, top?.length ?? 0) - maxCells;
}

/** Whether a first row of words is unlike the rows under it, as a header in unknown words is. */
export function standsApart([first, ...rows]: string[][]): boolean {
  const cells = first.slice(0, filledWidth(first)).map((cell) => cell.trim());
  const columns = cells.map((_, c) => rows.map((row) => (row[c] ?? '').trim()).filter((cell) => cell !== ''));
  const recurs = (cell: string, c: number): boolean =>
    columns[c].some((other) => other.toLowerCase() === cell.toLowerCase());
  if (cells.some((cell, c) => isEmpty(cell) || cell === '\\N' || recurs(cell, c))) return false;
  const nearlyAll = (c: number, form: RegExp): boolean =>
    columns[c].length >= 2 && columns[c].filter((cell) => form.test(cell)).length >= columns[c].length * 0.9;
  // A short code may have been typed in lower case, but a word over codes is no code.
  const isWordOverCodes = (cell: string, c: number): boolean =>
    /^\p{Lu}\P{Ll}*\p{Ll}|\p{Ll}.{5}|^[^\0-\x7f]+$/u.test(cell) && nearlyAll(c, /^[ -`{-~]+$/);
  const isWordOverNumbers = (cell: string, c: number): boolean =>
    !/\d/.test(cell) && nearlyAll(c, /^\S*\d\S*\d\S*\d\S*$/);
  const overWords = [...cells.keys()].filter((c) => nearlyAll(c, /\p{Ll}/u));
  const isCapitalsOverWords =
    overWords.length >= 2 && cells.every((cell) => !/\p{Ll}/u.test(cell) && /\p{Lu}/u.test(cell));
  return isCapitalsOverWords || cells.some((cell, c) => isWordOverCodes(cell, c) || isWordOverNumbers(cell, c));
}
