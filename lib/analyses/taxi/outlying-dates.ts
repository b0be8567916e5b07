import { counted } from '../../base/numbers.ts';
import { millisecondsOf } from '../../results/typed-rows.ts';
import { someOf } from '../../results/wording.ts';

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
