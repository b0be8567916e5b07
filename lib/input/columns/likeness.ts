import { distance } from 'fastest-levenshtein';
import { nameKey } from '../names.ts';

// With one of these, a column holds something else than one without.
const QUALIFIER =
  /^(?:\d+|min|max|avg|mean|sum|total|std|prev|previous|next|last|first|adj|old|new|diff|change|pct|id|count)$/;

/** The one of some columns whose name is nearest to one of a field's names. Undefined if none is near, or two are. */
export function nearestColumn(
  names: readonly string[],
  header: readonly string[],
  places: number[],
): number | undefined {
  for (const isNear of [isSlip, isShortened, isLengthened]) {
    const near = places.filter((place) => names.some((name) => isNear(name, header[place])));
    if (near.length > 0) return near.length === 1 ? near[0] : undefined;
  }
  return undefined;
}

/** `wind_gusts` and `wind_gust`, or `amuont` and `amount`, but not `level1` and `level2`, nor `pos_x` and `pos_y`. */
function isSlip(name: string, column: string): boolean {
  const [words, others] = [wordsOf(name), wordsOf(column)];
  const [ours, theirs] = words.length === others.length ? [words, others] : [[nameKey(name)], [nameKey(column)]];
  return ours.every((word, i) => {
    const other = theirs[i];
    if (word === other) return true;
    if (Math.max(word.length, other.length) < 5 || word.replace(/\D/g, '') !== other.replace(/\D/g, '')) return false;
    const isShuffled = [...word].sort().join() === [...other].sort().join();
    return distance(word, other) <= (isShuffled ? 2 : 1);
  });
}

/** `temperature` and `temp`, either way round. */
function isShortened(name: string, column: string): boolean {
  const [words, others] = [wordsOf(name), wordsOf(column)];
  const starts = (word: string, start: string): boolean =>
    word === start || (/^\D{3,}$/.test(start) && word.startsWith(start));
  return words.length === others.length && words.every((word, i) => starts(word, others[i]) || starts(others[i], word));
}

/** `price` and `Price (USD)`, but not `price` and `max price`. */
function isLengthened(name: string, column: string): boolean {
  const [words, others] = [wordsOf(name), wordsOf(column)];
  const added = others.filter((word) => !words.includes(word));
  return (
    words.length > 0 && words.every((word) => others.includes(word)) && !added.some((word) => QUALIFIER.test(word))
  );
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  return spaced
    .split(/[\s!-/:-@[-`{-~]+/)
    .map(nameKey)
    .filter(Boolean);
}
