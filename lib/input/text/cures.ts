import { Failure } from '../../base/errors.ts';
import { suits } from '../cells/guess.ts';
import { isTyped } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import { matchColumns } from '../names.ts';
import { filledWidth } from '../rows/csv.ts';
import { type Flag, refusal } from '../refusal.ts';
import type { TextRecord } from '../rows/records.ts';
import { chooseShape } from './shape.ts';

export const COMMENT = /^(?:#|%|\/\/|--|;|!)/gm;
// Several marks side by side, or one of those that the sniffer takes only under a header that it knows.
export const DELIMITER = /[:|~^#;@!*$]{2,3}|[:~^#¦§]/g;
const MOST_DELIMITERS_TRIED = 4;

/** For a file whose columns are not the dataset's, a refusal that names a comment or a delimiter under which they are. */
export async function curedByFlags(
  head: string,
  request: SniffRequest,
  sampleUnder: (request: SniffRequest) => Promise<TextRecord[]>,
): Promise<Failure | undefined> {
  const { name, selection, overrides } = request;
  const comments = overrides.comment === undefined ? [...new Set(head.match(COMMENT))] : [];
  const rows = head.split(/[\r\n]+/, 100).filter((line) => !comments.some((mark) => line.startsWith(mark)));
  const marks = [...new Set(rows.slice(0, 3).join('\n').match(DELIMITER))].sort((a, b) => b.length - a.length);
  const delimiters = overrides.delimiter === undefined ? [...marks.slice(0, MOST_DELIMITERS_TRIED), 'space'] : [];
  for (const delimiter of [undefined, ...delimiters]) {
    for (const comment of [...comments, undefined]) {
      const tried = Object.entries({ delimiter, comment }).filter((pair): pair is Flag => pair[1] !== undefined);
      const asked = {
        ...request,
        place: request.place && { ...request.place, noteGrid: undefined },
        overrides: { ...overrides, ...Object.fromEntries(tried) },
      };
      if (tried.length === 0 || !(await fits(asked, head, sampleUnder))) continue;
      return refusal(
        `${name} does not have the columns of ${selection.dataset.name} as it stands, but has them under another ` +
          `${tried.map(([flag]) => (flag === 'comment' ? 'mark for comments' : flag)).join(' and ')}. mrpipe inspect shows what it holds. If that is right, pass`,
        tried.map(([flag, value]): Flag => [`--${flag}`, value]),
      );
    }
  }
  return undefined;
}

/** Whether the columns are found, and nearly all of the first rows have cells of the right number and kinds. */
async function fits(
  request: SniffRequest,
  head: string,
  sampleUnder: (request: SniffRequest) => Promise<TextRecord[]>,
): Promise<boolean> {
  const { fields } = request.selection.dataset;
  try {
    const sample = await sampleUnder(request);
    const { titles, header, columns, minCells, maxCells, across } = chooseShape(sample, request);
    if (!header && hidesHeader(head, columns, maxCells, request)) return false;
    const rows = sample
      .filter(({ text }) => !titles.includes(text))
      .slice(header ? 1 : 0)
      .map(({ cells }) => cells);
    const typed = across
      ? []
      : request.selection.columns.filter((field) => Object.hasOwn(columns, field) && isTyped(fields[field]));
    const isOfItsKind = (field: string, cell: string): boolean =>
      fields[field].allowEmpty === true || suits(fields[field], cell);
    const good = rows.filter(
      (cells) =>
        cells.length >= Math.max(minCells, 2) &&
        filledWidth(cells) <= maxCells &&
        typed.every((field) => isOfItsKind(field, cells[columns[field]] ?? '')),
    );
    return rows.length > 0 && good.length >= rows.length * 0.9;
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** A header may start as a comment does. Without it, columns go by position, which is wrong if it names them otherwise. */
function hidesHeader(
  head: string,
  columns: Record<string, number>,
  width: number,
  { selection, overrides }: SniffRequest,
): boolean {
  const { comment } = overrides;
  if (comment === undefined) return false;
  return head
    .split(/[\r\n]+/, 100)
    .filter((line) => line.startsWith(comment))
    .map((line) =>
      line
        .slice(comment.length)
        .trim()
        .split(/[,;|\t]/.test(line) ? /[,;|\t]/ : / +/),
    )
    .filter((cells) => cells.length === width)
    .some((cells) =>
      Object.entries(matchColumns(cells, selection.dataset.fields)).some(([field, place]) => columns[field] !== place),
    );
}
