import { basename, dirname, extname, join, resolve } from 'node:path';
import { UsageError } from '../../base/errors.ts';
import { statsOf } from '../../base/files.ts';

const EXTENSIONS = ['.ts', '.js', '.mts', '.mjs', '.cts', '.cjs'];

/** Where a user's job is. */
export interface JobPath {
  folder: string;
  /** The name of the file in that folder that exports it. */
  file: string;
  /** The file's name with no extension, or the folder's if that is just `job`. */
  name: string;
}

/** Whether a word names a user's job. It is apart from the loader, which a built-in job must not wait for. */
export function isJobPath(word: string): boolean {
  return /^\.{0,2}\/|^\.\.?$/.test(word) || definitionAt(word) !== undefined;
}

/** The job that a user named, by its file or by its folder. */
export function jobPathOf(word: string): JobPath {
  const path = definitionAt(word);
  if (path === undefined) {
    const isFile = EXTENSIONS.includes(extname(word));
    const fault = statsOf(word)?.isDirectory()
      ? `${word} has no job.ts`
      : `there is no ${isFile ? 'file' : 'folder'} ${word}`;
    throw new UsageError(`${fault}. Name a job's ${isFile ? 'file' : 'folder'}, or start one with mrpipe new NAME.`);
  }
  const stem = basename(path, extname(path));
  return {
    folder: dirname(path),
    file: basename(path),
    name: stem === 'job' ? basename(resolve(dirname(path))) : stem,
  };
}

function definitionAt(word: string): string | undefined {
  const inFolder = EXTENSIONS.map((extension) => join(word, `job${extension}`));
  const files = EXTENSIONS.includes(extname(word)) ? [word] : EXTENSIONS.map((extension) => word + extension);
  return [...inFolder, ...files].find((path) => statsOf(path)?.isFile());
}
