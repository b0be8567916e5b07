import type { ResultColumn } from '../../protocol/columns.ts';
import { type Binding, bindColumns, candidatesIn, suppliedFields, withConstants } from '../columns/bind.ts';
import type { SniffRequest } from '../format.ts';
import type { Dialect, TextLayout } from '../layout.ts';
import { matchColumns } from '../names.ts';
import type { TextRecord } from '../rows/records.ts';
import { placesInOrder } from './positions.ts';

export const RESULT_DIALECT: Dialect = { encoding: 'utf-8', delimiter: 'tab', quoting: 'escapes' };

/** The layout of a part of one of mrpipe's results, whose every line is a row. `sample` is undefined if it has none. */
export function resultLayout(
  columns: ResultColumn[],
  sample: TextRecord[] | undefined,
  request: SniffRequest,
): TextLayout {
  const header = columns.map(({ name }) => name);
  const timeCells = columns.flatMap(({ time }, cell) => (time ? [cell] : []));
  const inOrder = (): Binding => withConstants(placesInOrder(Object.keys(request.selection.dataset.fields)), request);
  const byName = (): Binding => bindColumns(header, () => sample?.map(({ cells }) => cells) ?? [], request);
  // A chain's columns follow its rows, so a result with no rows need not have the dataset's.
  const binding = sample === undefined || goesByPosition(header, request) ? inOrder() : byName();
  return {
    format: 'text',
    compression: 'none',
    ...RESULT_DIALECT,
    titles: [],
    header,
    skips: 'nothing',
    ...binding,
    minCells: header.length,
    maxCells: header.length,
    decimal: 'point',
    // A chain prints a time as its seconds.
    countedDates: true,
    isResult: true,
    ...(timeCells.length > 0 && { timeCells }),
  };
}

/** Names come first. Positions serve only where names do not, and where no name says that a position is wrong. */
function goesByPosition(header: string[], request: SniffRequest): boolean {
  const { dataset, columns } = request.selection;
  const found = [...Object.keys(candidatesIn(header, request)), ...suppliedFields(request)];
  if (columns.every((name) => found.includes(name)) || Object.keys(request.overrides.column ?? {}).length > 0)
    return false;
  const fields = Object.keys(dataset.fields);
  const fits = dataset.furtherColumns ? header.length >= fields.length : header.length === fields.length;
  const agrees = Object.entries(matchColumns(header, dataset.fields)).every(([name, place]) => fields[place] === name);
  return fits && agrees && !dataset.needsHeader;
}
