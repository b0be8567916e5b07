import { looksLikeValue } from '../cells/guess.ts';

const YEAR = /^(?:1[89]|20)\d\d$/;
const LONGEST_STEP = 10;

/**
 * How many years a first row has, if it may be a header of years: it has no other value, they are evenly spaced or
 * close together, and the rows under it are not like that. Otherwise 0.
 */
export function yearsAlongTop([first, ...rows]: string[][]): number {
  const places = [...first.keys()].filter((place) => looksLikeValue(first[place]));
  const isRun = (cells: string[]): boolean => {
    const texts = places.map((place) => (cells[place] ?? '').trim());
    const steps = texts.slice(1).map((text, i) => Number(text) - Number(texts[i]));
    const isSteady = (step: number): boolean =>
      step * steps[0] > 0 && (step === steps[0] || Math.abs(step) <= LONGEST_STEP);
    return texts.every((text) => YEAR.test(text)) && steps.every(isSteady);
  };
  return places.length > 0 && isRun(first) && rows.filter(isRun).length < rows.length / 10 ? places.length : 0;
}
