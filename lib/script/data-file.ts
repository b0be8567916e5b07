import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../base/errors.ts';
import { checkNoMore, checkValue, type Expected } from '../base/settings.ts';

const RELATIVE_PATH: Expected = {
  what: "a path relative to the job's folder, such as 'data/words.txt'",
  accepts: (value) => typeof value === 'string' && value !== '' && !isAbsolute(value),
};

/**
 * Ships a file or a folder with the job, and gives the path at which to open it, on any engine. `path` is relative to
 * the job's folder.
 */
export function dataFile(path: string, ...spare: never[]): string {
  // The launcher and the scripts give a job their own dataFile. This one serves a test that imports the job itself.
  const caller = /^\s+at (?:.*? \()?(.*):\d+:\d+\)?$/.exec(new Error().stack?.split('\n')[2] ?? '')?.[1] ?? '.';
  return dataFileIn(dirname(caller.startsWith('file:') ? fileURLToPath(caller) : caller), path, spare);
}

/** What `dataFile` gives for a job in `folder`. */
export function dataFileIn(folder: string, path: string, spare: unknown[]): string {
  checkValue('The argument of dataFile()', path, RELATIVE_PATH);
  checkNoMore('dataFile()', spare, 'Give it one path.');
  const found = resolve(folder, path);
  if (existsSync(found)) return found;
  throw new Failure(`dataFile() names ${path}, but there is no ${found}. It is relative to the job's folder.`);
}

/** What `dataFile` gives in a script, where the job's folder is at `folder` if anything was shipped. */
export function shippedDataFile(folder: string | undefined): (path: string) => string {
  return (path) => {
    checkValue('The argument of dataFile()', path, RELATIVE_PATH);
    if (folder !== undefined && existsSync(resolve(folder, path))) return resolve(folder, path);
    throw new Failure(
      `${path} was not shipped with the job. Check that it exists, and call dataFile() for it, or for its folder, ` +
        "at the top level of the job's own file.",
    );
  };
}
