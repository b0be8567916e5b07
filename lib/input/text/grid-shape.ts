import { commonest, looksLikeDate, looksLikeNumber, looksLikeValue } from '../cells/guess.ts';
import type { Fields } from '../dataset.ts';
import type { Shape } from '../layout.ts';
import { filledWidth, isEmpty } from '../rows/csv.ts';
import type { TextRecord } from '../rows/records.ts';

const SAMPLE_CELLS = 50;

/** The shape of a file with dates along its top and a row a name, or with names along its top and a row a date. */
export function gridShape(sample: TextRecord[], fields: Fields): Shape | undefined {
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
