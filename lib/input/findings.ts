import { compareText, withVisibleControls } from '../base/text.ts';
import type { Findings } from '../protocol/notes.ts';

const MOST_DOUBTS_SHOWN = 5;

export function noFindings(): Findings {
  return { lacking: {}, offsets: {}, doubts: {} };
}

export function hasFindings({ lacking, offsets, doubts }: Findings): boolean {
  return [lacking, offsets, doubts].some((found) => Object.keys(found).length > 0);
}

/** What holds of two lots of rows together, in whichever order they come. `first` is undefined before there are any. */
export function merged(first: Findings | undefined, second: Findings): Findings {
  if (!first) return second;
  const both = {
    lacking: Object.fromEntries(
      Object.entries(first.lacking).filter(([field]) => Object.hasOwn(second.lacking, field)),
    ),
    offsets: { ...first.offsets },
    doubts: { ...first.doubts },
  };
  for (const [field, range] of Object.entries(second.offsets))
    for (const offset of range) noteOffset(both, field, offset);
  for (const [doubt, file] of Object.entries(second.doubts)) {
    if (compareText(file, both.doubts[doubt] ?? file) <= 0) both.doubts[doubt] = file;
  }
  return both;
}

export function noteOffset({ offsets }: Findings, field: string, offset: number): void {
  if (Number.isNaN(offset)) return;
  const [least, greatest] = Object.hasOwn(offsets, field) ? offsets[field] : [Infinity, -Infinity];
  if (offset < least || offset > greatest) offsets[field] = [Math.min(least, offset), Math.max(greatest, offset)];
}

/** The lines for a run's summary, from the findings of all of a dataset's rows. */
export function warningsOf(dataset: string, { lacking, offsets, doubts }: Findings): string[] {
  const sorted = <Value>(found: Record<string, Value>): [string, Value][] =>
    Object.entries(found).sort(([a], [b]) => compareText(a, b));
  const warnings = [
    ...sorted(lacking).map(
      ([field, path]) =>
        `no record of ${dataset} has a value at ${path}, so ${field} is empty in every row. Check its spelling: mrpipe inspect lists a file's paths.`,
    ),
    ...sorted(offsets)
      .filter(([, [least, greatest]]) => least < greatest)
      .map(
        ([field, [least, greatest]]) =>
          `the times in ${field} of ${dataset} have offsets from ${describeOffset(least)} to ${describeOffset(greatest)}, which were dropped, ` +
          "so they are on different clocks. A date or dateTime field with zone: 'UTC' puts them on one.",
      ),
    ...sorted(doubts)
      .slice(0, MOST_DOUBTS_SHOWN)
      .map(([doubt, file]) => `${file} ${doubt}`),
  ];
  return warnings.map((warning) => withVisibleControls(`warning: ${warning}`, ''));
}

function describeOffset(seconds: number): string {
  return (seconds < 0 ? '-' : '+') + new Date(Math.abs(seconds) * 1000).toISOString().slice(11, 16);
}
