import { counted, withCommas } from '../base/numbers.ts';
import { shortened } from '../base/text.ts';
import type { Chart, NamedRow } from './charts/chart.ts';
import { recipeFor } from './charts/recipes.ts';
import { detached } from './charts/tally.ts';
import type { Result } from './folder.ts';
import type { Row } from './rows.ts';
import { readTypedRows } from './typed-rows.ts';

const LONGEST_CELL = 1000;
// A table gets this much text for each row that it may hold, so wide rows cannot swell a page.
const TEXT_PER_ROW = 250;
const LEAST_TEXT = 500_000;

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

export async function digestOf(result: Result, maxRows: number): Promise<Digest> {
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
        for (let i = 0; i < row.length; i++) named[manifest.columns[i].name] = row[i];
        yield named;
      }
    }
  }

  const charts = (await recipeFor(manifest)(namedRows(), manifest.options)).filter(hasValues);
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
