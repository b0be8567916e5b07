import { withCommas } from '../protocol/numbers.ts';

/** `a, b, c and 7 more`. */
export function someOf(names: readonly string[], most: number): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${withCommas(names.length - most)} more` : shown;
}

/** Cuts long text between characters, and marks the cut. */
export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}
