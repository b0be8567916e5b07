import { createReadStream, existsSync, renameSync, statSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { codeOf, Failure, messageOf, UsageError } from '../base/errors.ts';
import { retiredName } from './leftovers.ts';
import { isHidden } from '../protocol/folder-format.ts';
import { entriesOf, filesAt, filesUnder, notAFile } from './local-files.ts';
import type { Storage, StoredFile } from './storage.ts';

export const localStorage: Storage = {
  expand: (patterns) => Promise.all(patterns.map((pattern) => expand(localPath(pattern)))),
  entries: (folder) => Promise.resolve(localPath(folder)).then(entriesOf),
  read: (path) => createReadStream(localPath(path), { highWaterMark: 1 << 18 }),
  upload: (localFolder, folder) => cp(localFolder, localPath(folder), { recursive: true }),
  publish: (draft, target, replace) => publish(localPath(draft), localPath(target), replace),
  remove: (path) => rm(localPath(path), { recursive: true, force: true }),
};

/** A path or a `file:` URI, as a path. */
export function localPath(path: string): string {
  if (!path.startsWith('file:/')) return path;
  try {
    return fileURLToPath(path);
  } catch (error) {
    throw new UsageError(
      `${path} is not the URI of a local file (${messageOf(error)}). Write % as %25, or give a plain path.`,
    );
  }
}

async function expand(pattern: string): Promise<StoredFile[]> {
  // A name that exists is never taken for a glob, whatever it holds.
  if (existsSync(pattern) || !/[*?[{]/.test(pattern)) return filesAt(pattern);
  const { glob } = await import('tinyglobby');
  const absolute = pattern.startsWith('/');
  const matches = await glob(pattern, { onlyFiles: false, expandDirectories: false, absolute });
  // A hidden name counts only where the pattern spells it out, as a folder that the files are kept in.
  const spelled = pattern.split('/').slice(0, -1);
  const isShown = (step: string): boolean => !isHidden(step) || spelled.includes(step);
  const found = matches.filter((name) => name.split('/').every(isShown)).sort();
  const special = found.find((name) => !statSync(name).isFile() && !statSync(name).isDirectory());
  if (special !== undefined) throw notAFile(special);
  // `**` matches both a folder and what is in it.
  const files = new Map(found.flatMap((name) => filesUnder(name)).map((file) => [file.path, file]));
  if (files.size === 0) throw new Failure(`no file matches ${pattern}. Check the pattern.`);
  return [...files.values()];
}

async function publish(draft: string, target: string, replace: boolean): Promise<void> {
  const retired = retiredName(draft);
  const replacing = replace && existsSync(target);
  if (replacing) renameSync(target, retired);
  try {
    renameSync(draft, target);
  } catch (error) {
    if (replacing && !existsSync(target)) renameSync(retired, target);
    if (!['ENOTEMPTY', 'EEXIST', 'ENOTDIR'].includes(codeOf(error) ?? '')) throw error;
    throw new Failure(`${target} appeared while this job ran, and was left as it is. Choose another --output.`);
  } finally {
    await rm(retired, { recursive: true, force: true });
  }
}
