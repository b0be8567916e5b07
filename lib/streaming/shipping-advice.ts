import { basename, isAbsolute, resolve } from 'node:path';
import { statsOf } from '../base/files.ts';
import { quoteWord } from '../base/shell.ts';
import type { Step } from '../hadoop/step.ts';

/** Where a task finds what this word of a command names, if that is a shipped file or lies in one. */
export function shippedPathOf(word: string, { files, archives }: Step): string | undefined {
  const [first, ...rest] = word.replace(/^(\.\/)+/, '').split('/');
  const shipped = [...files, ...archives].find(({ name }) => name === first);
  return shipped && resolve(shipped.path, ...rest);
}

/** The local files that the job's commands name by a relative path, and that are not shipped under any name. */
export function unshippedScriptsOf(step: Step): string[] {
  const words = [step.mapper, step.combiner, step.reducer].flatMap((command) => command ?? []);
  return words.filter(
    (word) =>
      !isAbsolute(word) &&
      !shippedPathOf(word, step) &&
      statsOf(word)?.isFile() &&
      !step.files.some(({ path }) => path === resolve(word)),
  );
}

/** How to ship those scripts and `more`. Only the first `-files` counts, so this gives one list of everything. */
export function howToShip(step: Step, ...more: string[]): string {
  const paths = [...new Set([...unshippedScriptsOf(step), ...more].map((path) => path.replace(/^(\.\/)+/, '')))];
  const given = step.properties.tmpfiles?.replace(/,+$/, '');
  const uris = paths.map((path) => path.replace(/[\s"#%<>\\^`{|}]/g, encodeURIComponent));
  const list = quoteWord([...(given ? [given] : []), ...uris].join());
  const flag = given ? `Make it -files ${list}, as a second -files does not count` : `Add -files ${list} before -input`;
  const renamed = paths.filter((path) => path.includes('/')).map((path) => `${basename(path)} for ${path}`);
  return renamed.length > 0 ? `${flag}, and write ${renamed.join(' and ')}.` : `${flag}.`;
}
