import { DAY, dayOf } from '../base/calendar.ts';
import { plainNumber } from '../base/numbers.ts';
import { isTime, Problem, type Value } from '../input/cells/cell.ts';
import { FINER_THAN_SECONDS, PAST_COMPACT_DATES } from '../input/cells/dates.ts';
import type { Field } from '../input/dataset.ts';
import { formatRecord } from '../input/rows/csv.ts';
import type { ReadCells } from '../input/rows/row-reader.ts';
import type { IngestPlan } from './plan.ts';

/** What became of a row with a bad cell. It has a line if some job can still use it. */
export type Salvage = 'filtered' | { line: string | undefined };

/** Writes rows in the plainest form: ISO times, decimal points, trimmed text. */
export class Cleaner {
  private readonly plan: IngestPlan;
  private readonly writers: ((value: Value) => string)[];
  /** The columns of each job that could run on the result. */
  private readonly needs: (readonly string[])[];

  constructor(plan: IngestPlan) {
    const { dataset, columns } = plan;
    this.plan = plan;
    this.writers = columns.map((name) => writerOf(dataset.fields[name]));
    this.needs = plan.neededColumns.filter((needed) => needed.every((name) => columns.includes(name)));
  }

  /** A good row's line, or undefined if it lies outside the period. */
  clean(row: Record<string, Value>): string | undefined {
    const { columns, times } = this.plan;
    if (times.length > 0 && !times.some((name) => this.isInPeriod(row[name]))) return undefined;
    const cells = columns.map((name, c) => this.writers[c](row[name]));
    // A line of empty cells would be no row.
    return formatRecord(cells.join('') === '' ? cells.with(0, '\\N') : cells);
  }

  /** A job on the original file reads a row whose bad cells it does not need, so it must find that row here too. */
  salvage(row: ReturnType<ReadCells>): Salvage {
    const { columns, times, selection } = this.plan;
    const values = row.map(({ value }) => value);
    const valueOf = (name: string): Value | Problem => values[selection.columns.indexOf(name)];
    const isBad = (name: string): boolean => valueOf(name) instanceof Problem;
    if (times.length > 0 && !times.some((name) => isBad(name) || this.isInPeriod(valueOf(name)))) return 'filtered';
    if (this.needs.every((needed) => needed.some(isBad))) return { line: undefined };
    // A bad cell gets a leading `?`, so that it is still rejected where the plain notation could read it.
    const written = columns.map((_, c) =>
      values[c] instanceof Problem ? row[c].cell.trim().replace(/^(?=[^?])/, '?') : this.writers[c](values[c]),
    );
    return { line: formatRecord(written) };
  }

  private isInPeriod(time: Value | Problem): boolean {
    return typeof time === 'number' && time >= this.plan.period.from && time <= this.plan.period.to;
  }
}

function writerOf(field: Field): (value: Value) => string {
  if (field.item) {
    const writeItem = writerOf(field.item);
    return (list) => JSON.stringify((list as Value[]).map((item) => writeItem(item)));
  }
  const write = !isTime(field)
    ? plainNumber
    : field.kind === 'date'
      ? dayOf
      : field.kind === 'date-time'
        ? dateAndTimeOf
        : unixTimeOf;
  return (value) => (typeof value !== 'number' ? String(value ?? '') : Number.isNaN(value) ? '' : write(value));
}

// Outside these bounds, a count of seconds could be read back as a date of eight digits, or in a finer unit.
function unixTimeOf(time: number): string {
  return time >= PAST_COMPACT_DATES && time < FINER_THAN_SECONDS ? plainNumber(time) : dateAndTimeOf(time);
}

function dateAndTimeOf(time: number): string {
  const seconds = time - Math.floor(time / DAY) * DAY;
  const two = (part: number): string => String(Math.floor(part)).padStart(2, '0');
  return `${dayOf(time)} ${two(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
}
