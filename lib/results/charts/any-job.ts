import { counted } from '../../base/numbers.ts';
import { shortened } from '../../base/text.ts';
import type { ResultColumn, ResultShape } from '../../protocol/columns.ts';
import { millisecondsOf } from '../rows.ts';
import { isMeasure, isPlace } from './chart.ts';
import type { Chart, NamedRow, Recipe } from './chart.ts';
import { lines, ranking } from './shapes.ts';
import { Grid, Leaders, Tally } from './tally.ts';

const MOST_SERIES = 8;
const MOST_BARS = 20;
const MOST_POINTS = 20_000;

/** Charts a job that we know only by its columns: a number over time, the largest numbers, or the commonest values. */
export function recipeByColumns({ columns, order, key }: ResultShape): Recipe {
  const numbers = columns.filter((column) => isMeasure(column));
  const measure =
    numbers.find(({ name }) => order.some(({ column, descending }) => column === name && descending)) ??
    numbers.find(({ name }) => !key.includes(name)) ??
    numbers.find(({ type }) => type === 'decimal' || key.length === columns.length);
  if (!measure || columns.length === 1) return (rows) => commonest(rows, columns[0].name);
  const others = columns.filter((column) => column !== measure && !isPlace(column));
  const naming = others.filter(({ name }) => key.includes(name));
  const fallback = others.filter((column) => column.type === 'text' || isPeriod(column));
  const labels =
    [naming, fallback, columns.filter((column) => column !== measure)].find((some) => some.length > 0) ?? [];
  const period = labels.find(isPeriod);
  const names = labels.filter((column) => column !== period).map(({ name }) => name);
  return (rows) => (period ? overTime(rows, measure.name, period.name, names) : largest(rows, measure.name, names));
}

function isPeriod({ name, type }: ResultColumn): boolean {
  return ['date', 'month', 'hour'].includes(type) || (name === 'year' && type === 'integer');
}

async function commonest(rows: AsyncIterable<NamedRow>, column: string): Promise<Chart[]> {
  const tally = new Tally();
  for await (const row of rows) tally.add(labelOf(row, [column]));
  const heading = { title: `The commonest ${column}`, of: 'values', measure: { name: 'Rows' }, notes: tally.notes };
  const leaders = tally.leaders();
  // Bars that are all one row long would say nothing.
  return leaders.entries.some(({ value }) => value > 1) ? [ranking(heading, leaders)] : [];
}

async function largest(rows: AsyncIterable<NamedRow>, measure: string, names: string[]): Promise<Chart[]> {
  const leaders = new Leaders();
  for await (const row of rows) if (row[measure] !== '') leaders.offer(labelOf(row, names), Number(row[measure]));
  return [ranking({ title: `${measure} by ${names.join(' and ')}`, of: 'rows', measure: { name: measure } }, leaders)];
}

async function overTime(
  rows: AsyncIterable<NamedRow>,
  measure: string,
  period: string,
  names: string[],
): Promise<Chart[]> {
  const grid = new Grid();
  const notes = new Set<string>();
  let points = 0;
  for await (const row of rows) {
    if (row[measure] === '' || row[period] === '') continue;
    if (++points > MOST_POINTS) {
      if (points === MOST_POINTS + 1) notes.add(`Only the first ${counted(MOST_POINTS, 'value')} are drawn.`);
      continue;
    }
    const name = names.length > 0 ? labelOf(row, names) : measure;
    if (grid.cells.get(name)?.has(row[period])) notes.add(`Rows that share a ${period} are added up.`);
    grid.add(name, row[period], Number(row[measure]));
  }
  const labels = grid.labels();
  const { entries, offered } = grid.largest(MOST_SERIES, labels);
  if (labels.length === 1 && names.length > 0) {
    // One point in time makes no line.
    const title = `${measure} by ${names.join(' and ')}, ${labels[0]}`;
    return [
      ranking({ title, of: 'rows', measure: { name: measure }, notes: [...notes] }, grid.largest(MOST_BARS, labels)),
    ];
  }
  if (offered > entries.length) notes.add(`The largest ${entries.length} of ${counted(offered, 'line')}.`);
  const heading = { title: `${measure} by ${period}`, measure: { name: measure }, notes: [...notes] };
  const series = entries.map(({ label }) => grid.series(label, labels));
  const times = labels.map(millisecondsOf);
  return [lines(heading, { name: period, labels }, series, times.some(Number.isNaN) ? undefined : times)];
}

function labelOf(row: NamedRow, names: string[]): string {
  return shortened(names.map((name) => row[name] || '(empty)').join(' · '), 200);
}
