import { DAY } from '../../base/calendar.ts';
import { type Field, scalarOf } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import type { Dialect, Notation, Shape } from '../layout.ts';
import { filledWidth } from '../rows/csv.ts';
import type { TextRecord } from '../rows/records.ts';
import { refusal } from '../refusal.ts';
import { isDate, isTime, lateReaders } from './cell.ts';
import { parseTime, perSecondOf } from './dates.ts';
import { commonest } from './guess.ts';
import { parseNumber } from './numbers.ts';
import { ShortYears } from './short-years.ts';

const SAMPLE_CELLS = 700;

export type SampleRecord = Pick<TextRecord, 'cells' | 'text' | 'lines'>;

/** Settles day and month, and the decimal mark. Where the head leaves one in doubt it reads on, and at last refuses. */
export async function chooseNotation(
  records: () => AsyncIterable<SampleRecord[]>,
  layout: Dialect & Shape,
  { name, selection, overrides, limits }: SniffRequest,
): Promise<Notation> {
  const dates = new Evidence('month-first', 'day-first');
  const numbers = new Evidence('point', 'comma');
  // These conventions apply where no cell shows otherwise.
  const usual: Notation = { decimal: layout.delimiter === 'comma' ? 'point' : undefined };
  const shortYears = new ShortYears();
  const counts = new Set<number>();
  let line = 1;
  let weighed = 0;

  function weigh(text: string, field: Field, isNeeded: boolean): void {
    weighed++;
    if (field.kind === 'list') {
      for (const item of lateReaders.itemsInDoubt?.(field, text) ?? []) weigh(item, scalarOf(field), isNeeded);
      return;
    }
    if (isTime(field) && /^-?\d+$/.test(text)) {
      if (counts.size < SAMPLE_CELLS) counts.add(Number(text));
    } else if (isDate(field) || (isTime(field) && /\d[-/. ]+\d+[-/.]/.test(text))) {
      if (overrides.dateOrder || /^\d{4}-/.test(text)) return;
      if (isNeeded) shortYears.add(text);
      if (!dates.weigh((order) => parseTime(text, order))) return;
      if (/^\d+\./.test(text)) usual.dateOrder = 'day-first';
      else if (isNeeded) dates.ambiguous ??= { text, line };
    } else if (!overrides.decimal && /[.,]/.test(text) && numbers.weigh((mark) => parseNumber(text, mark))) {
      if (text.includes('.') && usual.decimal) return numbers.vote('point');
      // 62,300 is a whole number only if its comma marks thousands.
      if (field.kind !== 'number' && !text.endsWith('000')) numbers.vote(text.includes(',') ? 'point' : 'comma');
      else if (isNeeded) numbers.ambiguous ??= { text, line };
    }
  }

  const typed = Object.keys(layout.columns)
    .map((column) => ({
      field: selection.dataset.fields[column],
      place: layout.columns[column],
      isNeeded: selection.columns.includes(column),
    }))
    .filter(({ field }) => hasNotation(field));
  let rows = 0;
  reading: for await (const batch of typed.length > 0 ? records() : []) {
    for (const { cells, lines, text } of batch) {
      if (cells.length >= layout.minCells && filledWidth(cells) <= layout.maxCells && !layout.titles.includes(text)) {
        for (const { field, place, isNeeded } of typed) {
          for (const cell of cellsOf(cells, place, layout, rows === 0)) weigh(cell.trim(), field, isNeeded);
        }
        if (++rows > 2 && weighed >= SAMPLE_CELLS && !dates.isUndecided && !numbers.isUndecided) break reading;
      }
      line += lines;
      if (limits && line > limits.lines) break reading;
    }
  }

  shortYears.refuseIfYearFirst(name, dates.winner ?? usual.dateOrder);
  dates.refuseIfUndecided(name, 'dates are month first or day first', '--date-order');
  numbers.refuseIfUndecided(name, 'decimal mark is a point or a comma', '--decimal');
  const dateOrder = overrides.dateOrder ?? dates.winner ?? usual.dateOrder;
  const decimal = overrides.decimal ?? numbers.winner ?? usual.decimal;
  const perSecond = unitOf([...counts]);
  return { ...(dateOrder && { dateOrder }), ...(decimal && { decimal }), ...(perSecond > 1 && { perSecond }) };
}

/** Whether a field's cells are read by the file's date order, decimal mark or unit. */
export function hasNotation(field: Field): boolean {
  const { kind, format } = scalarOf(field);
  return kind !== 'text' && kind !== 'boolean' && format === undefined;
}

/** The unit of a file's counts since 1970. If all are small, those of a finer unit still show by being whole days. */
function unitOf(counts: number[]): number {
  const areDaysIn = (perSecond: number): boolean => counts.every((count) => count % (DAY * perSecond) === 0);
  const byDays = counts.length > 2 ? [1e9, 1e6, 1e3].find(areDaysIn) : undefined;
  return byDays ?? commonest(counts.map(perSecondOf)) ?? 1;
}

// A grid's dates are its header or its first column, and its values are all the rest.
function cellsOf(cells: string[], place: number, { across }: Shape, isFirstRow: boolean): string[] {
  if (!across) return [cells[place] ?? ''];
  if (place === 2) return isFirstRow ? [] : cells.slice(1);
  if (across === 'names') return [cells[0]];
  return isFirstRow ? cells.slice(1) : [];
}

/** Counts the cells that can be read in only one of two ways, and keeps the first needed one that can be read in both. */
class Evidence<Way extends string> {
  ambiguous: { text: string; line: number } | undefined;
  private readonly ways: readonly [Way, Way];
  private readonly votes = [0, 0];

  constructor(...ways: [Way, Way]) {
    this.ways = ways;
  }

  get winner(): Way | undefined {
    const [first, second] = this.votes;
    // A few odd cells are outvoted. Where both ways are common, an ambiguous cell could be either, so neither wins.
    const isMix = this.ambiguous !== undefined && Math.min(first, second) > Math.max(first, second) / 10;
    return first === second || isMix ? undefined : this.ways[first > second ? 0 : 1];
  }

  get isUndecided(): boolean {
    return this.winner === undefined && (this.ambiguous !== undefined || this.votes[0] > 0);
  }

  /** Gives whether the cell could be read both ways. */
  weigh(read: (way: Way) => number): boolean {
    const [first, second] = this.ways.map(read);
    if (Number.isNaN(first) === Number.isNaN(second)) return !Object.is(first, second);
    this.vote(this.ways[Number.isNaN(first) ? 1 : 0]);
    return false;
  }

  vote(way: Way): void {
    this.votes[this.ways.indexOf(way)]++;
  }

  refuseIfUndecided(file: string, question: string, flag: string): void {
    if (!this.isUndecided) return;
    const example = this.ambiguous
      ? `${this.ambiguous.text} on line ${this.ambiguous.line} could be either`
      : 'it has both';
    const [first, second] = this.ways;
    throw refusal(`${file} does not show whether its ${question}: ${example}. Pass ${flag} ${first} or`, [
      [flag, second],
    ]);
  }
}
