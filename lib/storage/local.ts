import { createReadStream, existsSync, readdirSync, realpathSync, renameSync, statSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, Failure } from '../protocol/errors.ts';
import { nearest } from '../protocol/nearest.ts';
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
  return path.startsWith('file:/') ? fileURLToPath(path) : path;
}

async function expand(pattern: string): Promise<StoredFile[]> {
  // A name that exists is never taken for a glob, whatever it holds.
  if (statSync(pattern, { throwIfNoEntry: false })) {
    const files = filesUnder(pattern, []);
    if (files.length > 0) return files;
    throw new Failure(`the folder ${pattern} holds no input files. Names that start with _ or . are skipped.`);
  }
  if (!/[*?[{]/.test(pattern)) {
    const siblings = (entriesOf(dirname(pattern)) ?? []).map((name) => join(dirname(pattern), name));
    throw new Failure(`there is no file ${pattern}.${nearest(pattern, siblings) || ' Check the path.'}`);
  }
  const { glob } = await import('tinyglobby');
  const absolute = pattern.startsWith('/');
  const matches = await glob(pattern, { onlyFiles: false, expandDirectories: false, absolute });
  const found = matches.filter((name) => !/(^|\/)_[^/]*\/?$/.test(name)).sort();
  // `**` matches both a folder and what is in it.
  const files = new Map(found.flatMap((name) => filesUnder(name, [])).map((file) => [file.path, file]));
  if (files.size === 0) throw new Failure(`no file matches ${pattern}. Check the pattern.`);
  return [...files.values()];
}

function filesUnder(name: string, ancestors: string[]): StoredFile[] {
  const stats = statSync(name);
  if (!stats.isDirectory()) return [{ path: resolve(name), name, size: stats.size, modified: stats.mtimeMs }];
  const real = realpathSync(name);
  if (ancestors.includes(real)) throw new Failure(`${name} links back to a folder above it. Name the files instead.`);
  return readdirSync(name)
    .filter((child) => !/^[._]/.test(child))
    .sort()
    .flatMap((child) => filesUnder(join(name, child), [...ancestors, real]));
}

function entriesOf(folder: string): string[] | undefined {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    if (codeOf(error) === 'ENOTDIR') return existsSync(folder) ? [] : undefined;
    throw error;
  }
}

async function publish(draft: string, target: string, replace: boolean): Promise<void> {
  // The old folder moves into a draft's name, so that a later run sweeps it up if this one is killed.
  const retired = draft.replace(/.$/, (last) => (last === '0' ? '1' : '0'));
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
