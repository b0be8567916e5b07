import type { Period } from '../../base/calendar.ts';
import type { Failure } from '../../base/errors.ts';
import { chunkSource } from '../bytes/sources.ts';
import { cellReader } from '../cells/cell.ts';
import type { SniffRequest } from '../format.ts';
import type { TextLayout } from '../layout.ts';
import { nameKey } from '../names.ts';
import { refusal } from '../refusal.ts';
import { recordsOf } from '../rows/records.ts';

// A grid of many series may be large, so only its first rows are held against other files'.
const ROWS_COMPARED = 100;

/** A wide file with names along its top. */
export interface Grid {
  path: string;
  name: string;
  labels: string[];
  /** The file's converted form, and the layout of that. */
  open(): AsyncIterable<Buffer>;
  layout: TextLayout;
}

/** Files that may be pieces of one grid, or may each be about a thing of their own. */
interface Family {
  /** Not read until a second file comes. */
  unread: Grid[];
  paths: Set<string>;
  periods: (Period & { grid: Grid })[];
  rows: Map<number, { grid: Grid; values: string }>;
}

/** Refuses wide files of one input that would be blended if they were read as one grid. */
export class Grids {
  private readonly families = new Map<string, Family>();
  private firstTelling: Grid | undefined;
  private readonly request: Omit<SniffRequest, 'name'>;

  constructor(request: Omit<SniffRequest, 'name'>) {
    this.request = request;
  }

  async add(grid: Grid): Promise<void> {
    const { measures = [], tellingMeasures = [] } = this.request.selection.dataset;
    const measureKeys = [...measures, ...tellingMeasures].map(nameKey);
    const measured = grid.labels.map(nameKey).filter((key) => measureKeys.includes(key));
    const has = (measure: string): boolean => measured.some((key) => key.includes(nameKey(measure)));
    if (tellingMeasures.length > 0 && tellingMeasures.every(has)) {
      this.firstTelling ??= grid;
      if (this.firstTelling.path !== grid.path) throw this.blended(this.firstTelling, grid, '');
    }

    const areMeasures = measured.length > grid.labels.length / 2;
    const key = areMeasures ? 'measures' : JSON.stringify(grid.labels);
    const family: Family = this.families.get(key) ?? { unread: [], paths: new Set(), periods: [], rows: new Map() };
    this.families.set(key, family);
    if (family.paths.has(grid.path)) return;
    family.paths.add(grid.path);
    family.unread.push(grid);
    if (family.paths.size === 1) return;
    for (const each of family.unread.splice(0)) {
      await (areMeasures ? this.checkPeriod(each, family) : this.checkRows(each, family));
    }
  }

  /** Measures of one thing may come in a file a year, but not in two files for the same time. */
  private async checkPeriod(grid: Grid, { periods }: Family): Promise<void> {
    let [from, to] = [Infinity, -Infinity];
    for await (const { date } of this.rowsOf(grid)) [from, to] = [Math.min(from, date), Math.max(to, date)];
    const other = periods.find((period) => period.from <= to && from <= period.to);
    if (other) throw this.blended(other.grid, grid, ' and dates that overlap');
    periods.push({ grid, from, to });
  }

  /** Downloads of the same series may overlap, as long as they agree. */
  private async checkRows(grid: Grid, { rows }: Family): Promise<void> {
    let count = 0;
    for await (const { date, values } of this.rowsOf(grid)) {
      const other = rows.get(date);
      if (!other) rows.set(date, { grid, values });
      else if (other.grid !== grid && other.values !== values)
        throw this.blended(other.grid, grid, ' and dates that overlap');
      if (++count === ROWS_COMPARED) return;
    }
  }

  private async *rowsOf(grid: Grid): AsyncGenerator<{ date: number; values: string }> {
    const [, dateField, valueField] = Object.values(this.request.selection.dataset.fields);
    const [readDate, readValue] = [dateField, valueField].map((field) => cellReader(field, grid.layout));
    for await (const records of recordsOf(chunkSource(grid.open()), grid.name, grid.layout)) {
      for (const { cells } of records) {
        const date = readDate(cells[0]);
        if (typeof date !== 'number' || Number.isNaN(date)) continue;
        yield { date, values: JSON.stringify(grid.labels.map((_, i) => Number(readValue(cells[i + 1] ?? '')))) };
      }
    }
  }

  private blended(first: Grid, second: Grid, more: string): Failure {
    const { measures = [], fields } = this.request.selection.dataset;
    const { prefix = '' } = this.request.overrides;
    const { labels } = second;
    const [name, , value] = Object.keys(fields);
    const usual = measures.flatMap((measure) => labels.filter((label) => nameKey(label) === nameKey(measure)));
    const isSameName = first.path.replace(/.*\//s, '') === second.path.replace(/.*\//s, '');
    return refusal(
      `${first.name} and ${second.name} each have the columns ${labels.slice(0, 6).join(', ')}${more}, so they are about ` +
        'one thing each, and as a grid they would be blended. To make each file a series of one of its columns, pass',
      [
        ['--set', `${prefix}${name}=${isSameName ? '{folder}' : '{file}'}`],
        ['--column', `${prefix}${value}=${(usual.at(0) ?? labels[0]).trim()}`],
      ],
    );
  }
}
