import { Failure } from '../../base/errors.ts';
import { looksLikeDate, looksLikeValue } from '../cells/guess.ts';
import { bindColumns, candidatesIn } from '../columns/bind.ts';
import type { SniffRequest } from '../format.ts';
import type { Shape, Stack } from '../layout.ts';
import { filledWidth, isEmpty } from '../rows/csv.ts';
import type { TextRecord } from '../rows/records.ts';

/**
 * The shape under a header of two levels, as pandas saves one and so yfinance does: a row that says what each column
 * holds, a row that says whose it is, and a row that names the first column.
 */
export function levelledShape(sample: TextRecord[], request: SniffRequest): Shape | undefined {
  const [top, second, third] = sample.map(({ cells }) => cells);
  if (sample.length < 3 || top.length < 2 || filledWidth(top) !== filledWidth(second)) return undefined;
  const width = filledWidth(top);
  const namesIn = (cells: string[]): number => Object.keys(candidatesIn(cells, request)).length;
  const [names, labels] = namesIn(second.slice(1)) > namesIn(top.slice(1)) ? [second, top] : [top, second];
  const hasIndexRow = filledWidth(third) === 1 && !looksLikeValue(third[0]);
  const namesLevels =
    namesIn([labels[0]]) === 1 && !isEmpty(names[0]) && namesIn([names[0]]) <= 1 && looksLikeDate(third[0]);
  const isWords = [...top, second[0], ...names].every((cell) => labels.includes(cell) || !looksLikeValue(cell));
  if (!(hasIndexRow || namesLevels) || !isWords || looksLikeValue(labels[0]) || namesIn(names.slice(1)) === 0)
    return undefined;
  if ([top, second].some((cells) => cells.slice(1, width).some(isEmpty))) return undefined;
  // With no row of values to go by, it takes more than one name.
  const hasRows = sample.length > 3 ? looksLikeDate(sample[3].cells[0]) : !hasIndexRow || namesIn(names.slice(1)) > 1;
  if (!hasRows) return undefined;

  const places = [...top.keys()].slice(1, width);
  const kinds = [...new Set(places.map((place) => names[place]))];
  const stacks = [...new Set(places.map((place) => labels[place]))].map((label): Stack => {
    const cells = kinds.map((kind) => places.find((place) => labels[place] === label && names[place] === kind) ?? -1);
    return { label, cells: [0, ...cells] };
  });
  // In a true table, labels repeat along the row, or else the names do.
  if (!hasIndexRow && stacks.length === places.length && kinds.length === places.length) return undefined;
  const subject = Object.keys(request.selection.dataset.fields)[0];
  const header = [hasIndexRow ? third[0] : 'date', ...kinds, isEmpty(labels[0]) ? subject : labels[0]];
  const titles = sample.slice(0, hasIndexRow ? 3 : 2).map(({ text }) => text);
  const rows = sample.slice(titles.length).map(({ cells }) => unstacked(cells, stacks[0]));
  const { columns, constants } = bindColumns(header, () => rows, request);
  const shape = { titles, header, minCells: width, maxCells: width };

  const labelled = Object.keys(columns).filter((field) => columns[field] === header.length - 1);
  if (stacks.length > 1 || kinds.length < places.length) {
    if (labelled.length > 0 || !Object.hasOwn(constants ?? {}, subject))
      return { ...shape, columns, constants, stacks };
    throw new Failure(
      `${request.name} names ${stacks.length} of its own in its header, so leave out --set for ${subject}.`,
    );
  }
  // One label is the same in every row, which the fast path can read.
  return {
    ...shape,
    header: header.slice(0, -1),
    columns: Object.fromEntries(Object.entries(columns).filter(([field]) => !labelled.includes(field))),
    constants: { ...constants, ...Object.fromEntries(labelled.map((field) => [field, stacks[0].label])) },
  };
}

/** The row that a line holds for one label. */
export function unstacked(cells: string[], stack: Stack): string[] {
  return [...stack.cells.map((place) => cells[place] ?? ''), stack.label];
}
