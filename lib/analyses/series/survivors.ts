import { dayOf, type Period } from '../../base/calendar.ts';
import { counted, withCommas } from '../../base/numbers.ts';
import { weekdaysOf } from './weekdays.ts';

export const NOUNS = { series: 'series', stocks: 'stock', topics: 'topic' } as const;
export type Kind = keyof typeof NOUNS;

export interface Alignment extends Period {
  maxGap: number;
}

export function countersOf(kind: Kind): { aligned: string; dropped: string; tooShort: string } {
  return { aligned: `${kind} aligned`, dropped: `${kind} dropped`, tooShort: `${kind} that start late or end early` };
}

/** Why the job has nothing to work on, if fewer than `needed` series came through alignment. */
export function tooFewAligned(
  kind: Kind,
  needed: 1 | 2,
  counters: Readonly<Record<string, number | undefined>>,
  options: Alignment,
): string | undefined {
  const names = countersOf(kind);
  const [aligned, dropped, tooShort] = [names.aligned, names.dropped, names.tooShort].map(
    (name) => counters[name] ?? 0,
  );
  if (aligned >= needed) return undefined;
  const period = `${dayOf(options.from)} to ${dayOf(options.to)}`;
  if (weekdaysOf(options).count === 0) return `the period ${period} has no weekday. Widen it with --from and --to.`;

  const noun = NOUNS[kind];
  const what =
    aligned === 0 ? `no ${noun} survived alignment` : `only one ${noun} survived alignment, and a triple needs two`;
  if (dropped === 0) {
    return (
      `${what}: no ${aligned === 0 ? '' : 'other '}${noun} has a row from ${period}. Set --from and --to to a period ` +
      'that the data covers, with no gap longer than --max-gap weekdays.'
    );
  }
  const holed = dropped - tooShort;
  return [
    `${what}: ${withCommas(dropped)} missed more than ${counted(options.maxGap, 'weekday')} in a row from ${period}.`,
    tooShort > 0 && `For ${withCommas(tooShort)}, the period is longer than the data.`,
    holed > 0 && `For ${withCommas(holed)}, the gaps lie inside the data, as exchange holidays do.`,
    'Narrow the period with --from and --to, or raise --max-gap. --list-omitted shows the gaps.',
  ]
    .filter(Boolean)
    .join(' ');
}
