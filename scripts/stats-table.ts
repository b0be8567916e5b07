import { withCommas } from '../lib/base/numbers.ts';
import { withVisibleControls } from '../lib/base/text.ts';
import type { StepStats } from '../lib/launch/stats.ts';

const HEADINGS = ['step', 'rows in', 'rows out', 'bytes shuffled', 'largest reducer', 'seconds', 'verbs'];

/** A line for each step, and below it one for each of its joins. */
export function statsTable(steps: readonly StepStats[]): string[] {
  const rows = steps.map(({ step, rowsIn, rowsOut, shuffledBytes, largestReducerShare: share, seconds, verbs }) => [
    step,
    withCommas(rowsIn),
    withCommas(rowsOut),
    withCommas(shuffledBytes),
    share === null ? '' : `${Math.round(100 * share)}%`,
    seconds.toFixed(2),
    verbs,
  ]);
  const widths = HEADINGS.map((heading, i) => Math.max(heading.length, ...rows.map((cells) => cells[i].length)));
  const lineOf = (cells: readonly string[]): string =>
    cells
      .map((cell, i) => (i === 0 || i === cells.length - 1 ? cell.padEnd(widths[i]) : cell.padStart(widths[i])))
      .join('  ')
      .trimEnd();
  const lines = steps.flatMap(({ joins }, index) => [
    lineOf(rows[index]),
    ...joins.map(
      ({ join, how, matched, leftRows }) =>
        `  ${join} ${how}: ${withCommas(matched)} of ${withCommas(leftRows)} left rows had a match`,
    ),
  ]);
  return [lineOf(HEADINGS), ...lines].map((line) => withVisibleControls(line));
}
