import { closest, distance } from 'fastest-levenshtein';

/** A sentence to add to an error about a mistyped word, or '' if no choice is near it. */
export function nearest(word: string, choices: readonly string[]): string {
  if (choices.length === 0) return '';
  const slipsAllowed = Math.max(2, word.length / 3);
  const best = closest(word, choices);
  if (distance(word, best) <= slipsAllowed) return ` Did you mean ${best}?`;
  // `top-growht` is far from `stocks/top-growth`, but near its last part.
  const byTail = choices.find((choice) => distance(word, choice.replace(/.*\//, '')) <= slipsAllowed);
  const found = byTail ?? choices.find((choice) => word.length > 3 && choice.includes(word));
  return found ? ` Did you mean ${found}?` : '';
}
