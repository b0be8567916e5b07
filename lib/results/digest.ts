import { counted, withCommas } from '../base/numbers.ts';
import { option, type Option } from '../base/options.ts';
import { shortened } from '../base/text.ts';
import type { Chart, NamedRow, RecipeFinder } from './charts/chart.ts';
import { detached } from './charts/tally.ts';
import type { Result } from './folder.ts';
import { shownColumn, shownTime } from './for-people.ts';
import { type Row, readTypedRows } from './rows.ts';

const LONGEST_CELL = 1000;
// A table gets this much text for each row that it may hold, so wide rows cannot swell a page.
const TEXT_PER_ROW = 250;
const LEAST_TEXT = 500_000;

// More would pass the longest string that Node can make.
const MOST_ROWS = 1_000_000;

/** `--max-rows`, for a report or a dashboard. */
export function maxRowsOption(describe: string, rows: number): Option<number> {
  const limits = { min: 1, max: MOST_ROWS, default: rows };
  return { ...option.integer(describe, limits), expects: `a whole number from 1 to ${MOST_ROWS}` };
}

/** A result of any size, cut down to what a page or a dashboard can hold. */
export interface Digest {
  /** Drawn from every row. */
  charts: Chart[];
  /** The first rows. */
  rows: Row[];
  totalRows: number;
  /** What `rows` lacks. */
  notes: string[];
}

export async function digestOf(result: Result, maxRows: number, recipeFor: RecipeFinder): Promise<Digest> {
  const { manifest } = result;
  const rows: Row[] = [];
  let totalRows = 0;
  let room = Math.max(LEAST_TEXT, maxRows * TEXT_PER_ROW);
  let hasCutCells = false;

  async function* namedRows(): AsyncGenerator<NamedRow> {
    for await (const batch of readTypedRows(result)) {
      for (const row of batch) {
        if (totalRows++ < maxRows && room > 0) {
          const kept = row.map((field) => detached(shortened(field, LONGEST_CELL)));
          hasCutCells ||= row.some((field) => field.length > LONGEST_CELL);
          room -= kept.join('').length;
          rows.push(kept);
        }
        const named: NamedRow = {};
        for (let i = 0; i < row.length; i++) named[manifest.columns[i].name] = shownTime(row[i], manifest.columns[i]);
        yield named;
      }
    }
  }

  const recipe = await recipeFor({ ...manifest, columns: manifest.columns.map(shownColumn) });
  const charts = (await recipe(namedRows(), manifest.options)).filter(hasValues);
  const notes = [];
  if (rows.length < totalRows) {
    notes.push(`The table holds the first ${withCommas(rows.length)} of ${counted(totalRows, 'row')}.`);
  }
  if (hasCutCells) notes.push(`Cells are cut at ${counted(LONGEST_CELL, 'character')}.`);
  if (notes.length > 0) notes.push('mrpipe export gives everything.');
  return { charts, rows, totalRows, notes };
}

function hasValues(chart: Chart): boolean {
  const values = 'series' in chart ? chart.series.flatMap((series) => series.values) : chart.values;
  return values.some((value) => value !== null);
}
