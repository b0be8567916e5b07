export type Rounding = 'floor' | 'nearest' | 'truncate';

/** The whole percentage by which `first` became `last`. */
export function growth(first: number, last: number, rounding: Rounding): number {
  const percent = (100 * (last - first)) / first;
  const size = Math.abs(percent);
  // Within 1e-9 of a boundary counts as on it. Past a million percent, binary rounding alone can miss by more.
  const margin = Math.max(1e-9, Math.min(size * 6e-16, 0.01));
  if (rounding === 'floor') return Math.floor(percent + margin);
  return Math.sign(percent) * Math.floor(size + margin + (rounding === 'nearest' ? 0.5 : 0));
}

/** `2016:+1%`, one year of a trend. */
export function trendYear(year: string, percent: number): string {
  return `${year}:${percent < 0 ? '' : '+'}${BigInt(percent)}%`;
}
