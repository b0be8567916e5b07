import { counted, someOf } from '../../base/numbers.ts';
import type { Chart, NamedRow, Series } from '../../results/charts/chart.ts';
import { columns, heatMap, lines, ranking } from '../../results/charts/shapes.ts';
import { Grid, Tally } from '../../results/charts/tally.ts';
import { millisecondsOf } from '../../results/rows.ts';
import type { Recipes } from '../family.ts';

export const RECIPES: Recipes = {
  'taxi/monthly-tips': [monthlyTips, 'month tip_pct trips'],
  'taxi/hourly-profile': [hourlyProfile, 'hour trips avg_tip zone_pct'],
  'taxi/top-destinations': [topDestinations, 'day rank zone_id zone trips'],
};

const HOURS = { name: 'Hour of the day', labels: Array.from({ length: 24 }, (_, i) => String(i).padStart(2, '0')) };
const MOST_ZONES = 20;
const MOST_DAYS_BY_HOUR = 35;
const MOST_DAYS_IN_MAP = 366;

async function monthlyTips(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const [tips, trips] = [new Map<string, number>(), new Map<string, number>()];
  for await (const row of rows) {
    trips.set(row.month, Number(row.trips));
    if (row.tip_pct !== '') tips.set(row.month, Number(row.tip_pct));
  }
  const { kept, notes } = withoutOutlyingDates(trips, 'month');
  const axis = { name: 'Month of the drop-off', labels: kept };
  const monthly = (values: Map<string, number>): (number | null)[] => kept.map((month) => values.get(month) ?? null);
  const title = 'Tips as a share of what was paid by card, tolls aside';
  return [
    columns({ title, measure: { name: 'Tips', unit: '%' }, notes }, axis, monthly(tips)),
    columns({ title: 'Trips paid by card', measure: { name: 'Trips' }, notes }, axis, monthly(trips)),
  ];
}

async function hourlyProfile(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const [byDay, byHour, byHourOfDay, tips] = [new Tally(), new Tally(), new Tally(), new Tally()];
  const pickups = new Grid();
  for await (const row of rows) {
    const [day, hour] = row.hour.split(' ');
    const trips = Number(row.trips);
    byDay.add(day, trips);
    byHour.add(row.hour, trips);
    byHourOfDay.add(hour, trips);
    tips.add(hour, trips * Number(row.avg_tip));
    const shares = JSON.parse(row.zone_pct || '{}') as Record<string, number>;
    for (const [zone, share] of Object.entries(shares)) pickups.add(`Zone ${zone}`, hour, trips * share);
  }
  const perTrip = (total: number | null | undefined, index: number): number | null => {
    const trips = byHourOfDay.totals.get(HOURS.labels[index]);
    return trips ? Math.round(((total ?? 0) / trips) * 100) / 100 : null;
  };
  const zones = busiestZones(pickups, HOURS.labels);
  return [
    heatMap(
      {
        title: 'Where trips start, through the day',
        measure: { name: "Share of the hour's trips", unit: '%' },
        notes: zones.notes,
      },
      HOURS,
      'Pickup zone',
      zones.series.map(({ name, values }) => ({ name, values: values.map(perTrip) })),
    ),
    tripsOverTime(byDay, byHour),
    columns(
      { title: 'Average tip through the day', measure: { name: 'Tip', unit: '$' } },
      HOURS,
      HOURS.labels.map((hour) => tips.totals.get(hour)).map(perTrip),
    ),
  ];
}

async function topDestinations(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const byDay = new Tally();
  const arrivals = new Grid();
  const winners = new Map<string, string>();
  for await (const row of rows) {
    // A few zones share a name, so the number stays.
    const zone = row.zone === '' ? `Zone ${row.zone_id}` : `#${row.zone_id} ${row.zone.replace(/^[^/]*\//, '')}`;
    byDay.add(row.day, Number(row.trips));
    arrivals.add(zone, row.day, Number(row.trips));
    if (row.rank === '1') winners.set(row.day, zone);
  }
  const { kept, notes } = withoutOutlyingDates(byDay.totals, 'day');
  const days = kept.slice(-MOST_DAYS_IN_MAP);
  const cut = days.length < kept.length ? [`The last ${days.length} of ${counted(kept.length, 'day')}.`] : [];
  const zones = busiestZones(arrivals, days);
  const wins = new Tally();
  for (const day of kept) wins.add(winners.get(day) ?? '');
  const allNotes = ["A blank means that the zone was not among that day's top.", ...zones.notes, ...cut, ...notes];
  return [
    heatMap(
      { title: 'The top destinations, day by day', measure: { name: 'Trips' }, notes: allNotes },
      { name: 'Day of the drop-off', labels: days },
      'Destination',
      zones.series,
    ),
    ranking({ title: 'Days in first place', of: 'zones', measure: { name: 'Days' }, notes }, wins.leaders(10)),
  ];
}

function busiestZones(grid: Grid, labels: string[]): { series: Series[]; notes: string[] } {
  const { entries, offered } = grid.largest(MOST_ZONES, labels);
  const notes = offered > entries.length ? [`The busiest ${entries.length} of ${offered} zones.`] : [];
  return { series: entries.map(({ label }) => grid.series(label, labels)), notes };
}

function tripsOverTime(byDay: Tally, byHour: Tally): Chart {
  const { kept, notes } = withoutOutlyingDates(byDay.totals, 'day');
  const isHourly = kept.length <= MOST_DAYS_BY_HOUR;
  const labels = isHourly ? kept.flatMap((day) => HOURS.labels.map((hour) => `${day} ${hour}`)) : kept;
  const values = labels.map((label) => (isHourly ? byHour : byDay).totals.get(label) ?? 0);
  return lines(
    { title: `Trips by the ${isHourly ? 'hour' : 'day'}`, measure: { name: 'Trips' }, notes },
    { name: 'Time of the pickup', labels },
    [{ name: 'Trips', values }],
    labels.map(millisecondsOf),
  );
}

const THIN = 0.05;
const DAY = 86_400_000;
// A quiet spell up to this long, between busy periods, is real: a blizzard or a lockdown.
const LONGEST_LULL = { day: 14 * DAY, month: 370 * DAY };

/**
 * Taxi files hold a few trips dated years away, which would stretch an axis until the real dates were a sliver.
 * This keeps the periods with a fair share of trips, and the quiet ones among them. `trips` is in date order.
 */
export function withoutOutlyingDates(
  trips: ReadonlyMap<string, number>,
  period: 'day' | 'month',
): { kept: string[]; notes: string[] } {
  const least = THIN * typical([...trips.values()]);
  const labels = [...trips.keys()];
  const kept: string[] = [];
  let quiet: string[] = [];
  for (const [label, count] of trips) {
    if (count < least) {
      quiet.push(label);
      continue;
    }
    const sinceBusy = kept.length === 0 ? Infinity : millisecondsOf(label) - millisecondsOf(kept[kept.length - 1]);
    kept.push(...(sinceBusy <= LONGEST_LULL[period] ? quiet : []), label);
    quiet = [];
  }
  const isKept = new Set(kept);
  const outliers = labels.filter((label) => !isKept.has(label));
  const note = `Left out for having very few trips: ${counted(outliers.length, period)} (${someOf(outliers, 5)}).`;
  return { kept, notes: outliers.length > 0 ? [note] : [] };
}

// The size of the period that the median trip is in, which no number of outliers can move.
function typical(counts: number[]): number {
  let remaining = counts.reduce((sum, count) => sum + count, 0) / 2;
  return counts.sort((a, b) => a - b).find((count) => (remaining -= count) <= 0) ?? 0;
}
