import { isDate } from '../cells/cell.ts';
import { parseTime } from '../cells/dates.ts';
import { parseNumber } from '../cells/numbers.ts';
import type { Field } from '../dataset.ts';
import type { Dialect, Notation, Shape } from '../layout.ts';
import type { TextRecord } from '../rows/records.ts';
import { filledWidth } from '../rows/split.ts';
import { Poll } from './poll.ts';
import type { Question } from './sample.ts';

const SAMPLE_CELLS = 700;

/** Settles day and month, and the decimal mark. Where the head leaves one in doubt it reads on, and at last refuses. */
export async function chooseNotation(
  records: () => AsyncIterable<TextRecord[]>,
  layout: Dialect & Shape,
  { name, selection, overrides }: Question,
): Promise<Notation> {
  const dates = new Poll('month-first', 'day-first');
  const numbers = new Poll('point', 'comma');
  // What convention says, where the head has nothing against it.
  const usual: Notation = { decimal: layout.delimiter === 'comma' ? 'point' : undefined };
  let line = 1;
  let weighed = 0;

  function weigh(text: string, field: Field, isNeeded: boolean): void {
    weighed++;
    if (isDate(field)) {
      if (overrides.dateOrder || /^\d{4}-/.test(text) || !dates.weigh((order) => parseTime(text, order))) return;
      if (/^\d+\./.test(text)) usual.dateOrder = 'day-first';
      else if (isNeeded) dates.doubt ??= { text, line };
    } else if (!overrides.decimal && /[.,]/.test(text) && numbers.weigh((mark) => parseNumber(text, mark))) {
      if (text.includes('.') && usual.decimal) return numbers.vote('point');
      // 62,300 is a whole number only if its comma marks thousands.
      if (field.kind !== 'number' && !text.endsWith('000')) numbers.vote(text.includes(',') ? 'point' : 'comma');
      else if (isNeeded) numbers.doubt ??= { text, line };
    }
  }

  const typed = Object.keys(layout.columns)
    .map((column) => ({
      field: selection.dataset.fields[column],
      place: layout.columns[column],
      isNeeded: selection.columns.includes(column),
    }))
    .filter(({ field }) => field.kind !== 'text');
  let rows = 0;
  reading: for await (const batch of typed.length > 0 ? records() : []) {
    for (const { cells, lines, text } of batch) {
      if (cells.length >= layout.minCells && filledWidth(cells) <= layout.maxCells && !layout.titles.includes(text)) {
        for (const { field, place, isNeeded } of typed) {
          for (const cell of cellsOf(cells, place, layout, rows === 0)) weigh(cell.trim(), field, isNeeded);
        }
        if (++rows > 2 && weighed >= SAMPLE_CELLS && !dates.isOpen && !numbers.isOpen) break reading;
      }
      line += lines;
    }
  }

  dates.refuseIfOpen(name, 'dates are month first or day first', '--date-order');
  numbers.refuseIfOpen(name, 'decimal mark is a point or a comma', '--decimal');
  const dateOrder = overrides.dateOrder ?? dates.winner ?? usual.dateOrder;
  const decimal = overrides.decimal ?? numbers.winner ?? usual.decimal;
  return { ...(dateOrder && { dateOrder }), ...(decimal && { decimal }) };
}

// A grid's dates are its header or its first column, and its values are all the rest.
function cellsOf(cells: string[], place: number, { across }: Shape, isFirstRow: boolean): string[] {
  if (!across) return [cells[place] ?? ''];
  if (place === 2) return isFirstRow ? [] : cells.slice(1);
  if (across === 'names') return [cells[0]];
  return isFirstRow ? cells.slice(1) : [];
}
