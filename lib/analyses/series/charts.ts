import { DAY, dayOf, periodOf } from '../../base/calendar.ts';
import { withCommas } from '../../base/numbers.ts';
import type { Chart, NamedRow, Series } from '../../results/charts/chart.ts';
import { lines, ranking } from '../../results/charts/shapes.ts';
import { Leaders, Tally } from '../../results/charts/tally.ts';
import { millisecondsOf } from '../../results/rows.ts';
import type { Recipes } from '../family.ts';

export const RECIPES: Recipes = {
  'series/align': [align, 'name values'],
  'series/similarity': [similarity, 'similarity stock topic_a topic_b'],
};

const MOST_SERIES = 8;

async function align(rows: AsyncIterable<NamedRow>, options: Record<string, unknown>): Promise<Chart[]> {
  const series: Series[] = [];
  let total = 0;
  for await (const row of rows) {
    if (total++ < MOST_SERIES) series.push({ name: row.name, values: JSON.parse(row.values) as number[] });
  }
  const length = series.at(0)?.values.length ?? 0;
  const notes = total > series.length ? [`The first ${series.length} of ${withCommas(total)} series.`] : [];
  const heading = { title: 'The aligned series', measure: { name: 'Value' }, notes };
  const days = weekdaysFrom(String(options.from), length);
  const labels = days ?? Array.from({ length }, (_, index) => String(index + 1));
  return [lines(heading, { name: 'Weekday', labels }, series, days?.map(millisecondsOf))];
}

async function similarity(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const triples = new Leaders();
  const topics = new Tally();
  for await (const row of rows) {
    triples.offer(`${row.stock}: ${row.topic_a} + ${row.topic_b}`, Number(row.similarity));
    topics.add(row.topic_a);
    topics.add(row.topic_b);
  }
  const title = 'The stocks and pairs of topics that are most alike';
  return [
    ranking({ title, of: 'matches', measure: { name: 'Cosine similarity' }, closeUp: true }, triples),
    ranking({ title: 'Topics in the most matches', of: 'topics', measure: { name: 'Matches' } }, topics.leaders(10)),
  ];
}

function weekdaysFrom(start: string, count: number): string[] | undefined {
  const period = periodOf(start);
  if (!period) return undefined;
  const days: string[] = [];
  for (let time = period.from; days.length < count; time += DAY) {
    if (new Date(time * 1000).getUTCDay() % 6 !== 0) days.push(dayOf(time));
  }
  return days;
}
