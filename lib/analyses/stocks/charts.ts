import { someOf } from '../../base/numbers.ts';
import type { Chart, Measure, NamedRow } from '../../results/charts/chart.ts';
import { heatMap, lines, ranking } from '../../results/charts/shapes.ts';
import { Grid, Leaders, Tally } from '../../results/charts/tally.ts';
import type { Recipes } from '../family.ts';

export const RECIPES: Recipes = {
  'stocks/top-growth': [topGrowth, 'ticker growth_pct min_low max_high'],
  'stocks/sector-trends': [sectorTrends, 'sector year total_volume growth_pct avg_daily_close'],
  'stocks/trend-pairs': [trendPairs, 'trend sector_a sector_b'],
  'stocks/trend-groups': [trendGroups, 'size trend names'],
};

const MOST_SECTORS = 14;

async function topGrowth(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const leaders = new Leaders(25);
  for await (const row of rows) {
    leaders.offer(row.ticker, Number(row.growth_pct), `Lowest price ${row.min_low}, highest ${row.max_high}`);
  }
  const title = 'Growth from the first close to the last';
  return [ranking({ title, of: 'tickers', measure: { name: 'Growth', unit: '%' } }, leaders)];
}

async function sectorTrends(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const [growth, close, volume] = [new Grid(), new Grid(), new Grid()];
  for await (const row of rows) {
    if (row.growth_pct !== '') growth.add(row.sector, row.year, Number(row.growth_pct));
    close.add(row.sector, row.year, Number(row.avg_daily_close));
    volume.add(row.sector, row.year, Number(row.total_volume));
  }
  const years = volume.labels();
  const times = years.map((year) => Date.UTC(Number(year), 0));
  const { sectors, notes } = largestSectors(volume, years);
  const chartOf = (title: string, measure: Measure, grid: Grid): Chart => {
    const series = sectors.map((sector) => grid.series(sector, years));
    return lines({ title, measure, notes }, { name: 'Year', labels: years }, series, times);
  };
  return [
    chartOf('Growth of each sector, year by year', { name: 'Growth', unit: '%' }, growth),
    chartOf("Average daily close, summed over a sector's tickers", { name: 'Close', unit: '$' }, close),
    chartOf('Volume traded in each sector', { name: 'Shares' }, volume),
  ];
}

async function trendPairs(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const trends = new Tally();
  const pairs = new Grid();
  for await (const row of rows) {
    trends.add(row.trend);
    pairs.add(row.sector_a, row.sector_b, 1);
    pairs.add(row.sector_b, row.sector_a, 1);
  }
  const { sectors, notes } = largestSectors(pairs, pairs.labels());
  const measure = { name: 'Pairs of companies' };
  const bySector = heatMap(
    { title: 'Pairs with the same trend, by their two sectors', measure, notes },
    { name: 'Other sector', labels: sectors },
    'Sector',
    sectors.map((sector) => pairs.series(sector, sectors)),
  );
  const heading = { title: 'Trends that the most pairs share', of: 'trends', measure, notes: trends.notes };
  return [ranking(heading, spacedOut(trends.leaders(15))), bySector];
}

async function trendGroups(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const groups = new Leaders();
  for await (const row of rows) groups.offer(row.trend, Number(row.size), someOf(JSON.parse(row.names) as string[], 6));
  const title = 'The largest groups of companies with the same trend';
  return [ranking({ title, of: 'trends', measure: { name: 'Companies' } }, spacedOut(groups))];
}

function largestSectors(grid: Grid, labels: string[]): { sectors: string[]; notes: string[] } {
  const { entries, offered } = grid.largest(MOST_SECTORS, labels);
  const notes = offered > entries.length ? [`The largest ${entries.length} of ${offered} sectors.`] : [];
  return { sectors: entries.map(({ label }) => label).sort(), notes };
}

// `2016:+1%,2017:-12%` is hard to read in a column of its like.
function spacedOut(trends: Leaders): Leaders {
  for (const entry of trends.entries) entry.label = entry.label.replaceAll(':', ' ').replaceAll(',', ', ');
  return trends;
}
