import { withoutCodecSuffix } from '../names.ts';

const LETTERED = /^(.+?)([a-z]{2})(\.[^.]+)?$/s;

/** Whether a name could have a counter in it, so that its folder is worth listing. */
export function mayBePart(name: string): boolean {
  return /\d/.test(name) || LETTERED.test(withoutCodecSuffix(name));
}

/** For each later part among a folder's names, the first part. Parts are files whose names differ only by a counter. */
export function firstParts(names: readonly string[]): Map<string, string> {
  const firsts = new Map<string, string>();
  for (const family of familiesOf(names, (name) => (/\d/.test(name) ? name.replace(/\d+/g, '0') : undefined))) {
    const numbered = family.map((name) => ({
      name,
      numbers: (withoutCodecSuffix(name).match(/\d+/g) ?? []).map(Number),
    }));
    // A name is of the family of one that has 0 or 1 in place of its counter. A year or a date is thus no counter.
    const starts = new Map<string, string>();
    const keyOf = (numbers: number[], at: number): string =>
      numbers.map((number, i) => (i === at ? '#' : number)).join();
    for (const start of [1, 0]) {
      for (const { name, numbers } of numbered) {
        for (const [at, number] of numbers.entries()) if (number === start) starts.set(keyOf(numbers, at), name);
      }
    }
    for (const { name, numbers } of numbered) {
      const first = numbers
        .map((_, at) => starts.get(keyOf(numbers, at)))
        .find((start) => start !== undefined && start !== name);
      if (first !== undefined) firsts.set(name, first);
    }
  }
  for (const family of familiesOf(names, (name) =>
    LETTERED.test(name) ? name.replace(LETTERED, '$1/$3') : undefined,
  )) {
    const counted = (letters: string): string | undefined =>
      family.find((name) => LETTERED.exec(withoutCodecSuffix(name))?.[2] === letters);
    const first = counted('aa');
    if (first !== undefined && counted('ab') !== undefined)
      for (const name of family) if (name !== first) firsts.set(name, first);
  }
  return firsts;
}

function familiesOf(names: readonly string[], keyOf: (name: string) => string | undefined): string[][] {
  const families = new Map<string, string[]>();
  for (const name of names) {
    const key = keyOf(withoutCodecSuffix(name));
    if (key !== undefined && !families.get(key)?.push(name)) families.set(key, [name]);
  }
  return [...families.values()].filter((family) => family.length > 1);
}
