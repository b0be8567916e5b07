import { withCommas } from '../base/numbers.ts';

/** `a, b, c and 7 more`. */
export function someOf(names: readonly string[], most: number): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${withCommas(names.length - most)} more` : shown;
}
