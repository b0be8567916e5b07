import { existsSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { codeOf, Failure } from '../base/errors.ts';
import { isHidden } from '../protocol/folder-format.ts';
import { nearest } from '../base/nearest.ts';
import { isRemote, type StoredFile } from './storage.ts';

type LocalFile = StoredFile & { version?: string };

/** A file, or the visible files in a folder. Scripts use this, and leave globs to the shell. */
export function filesAt(path: string): StoredFile[] {
  if (!statSync(path, { throwIfNoEntry: false })) {
    const siblings = (entriesOf(dirname(path)) ?? []).map((name) => join(dirname(path), name));
    throw new Failure(`there is no file ${path}.${nearest(path, siblings) || ' Check the path.'}`);
  }
  const files = filesUnder(path);
  if (files.length > 0) return files;
  throw new Failure(`the folder ${path} holds no input files. Names that start with _ or . are skipped.`);
}

export function filesUnder(name: string, ancestors: string[] = []): StoredFile[] {
  const stats = statSync(name);
  if (ancestors.length > 0 && !stats.isDirectory() && !stats.isFile()) throw notAFile(name);
  if (!stats.isDirectory()) {
    const file: LocalFile = {
      path: resolve(name),
      name,
      size: stats.size,
      modified: stats.mtimeMs,
      version: versionOf(stats),
    };
    return [file];
  }
  const real = realpathSync(name);
  if (ancestors.includes(real)) throw new Failure(`${name} links back to a folder above it. Name the files instead.`);
  return readdirSync(name)
    .filter((child) => !isHidden(child))
    .sort()
    .flatMap((child) => filesUnder(join(name, child), [...ancestors, real]));
}

/** Opening a pipe would wait for a writer, who may never come. */
export function notAFile(name: string): Failure {
  return new Failure(
    `${name} is a pipe, a socket or a device, and not a file. Move it away, or name it alone to read it.`,
  );
}

// A size and a time can be copied to another file, or put back after a change. These two cannot.
function versionOf({ ino, ctimeMs }: Stats): string {
  return `${ino} ${ctimeMs}`;
}

export function entriesOf(folder: string): string[] | undefined {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    if (codeOf(error) === 'ENOTDIR') return existsSync(folder) ? [] : undefined;
    throw error;
  }
}

/** If a file changed while tasks read it, the result could mix its two versions. Files on a cluster are not checked. */
export function checkUnchanged(files: readonly LocalFile[]): void {
  for (const { path, name, size, modified, version } of files.filter((file) => !isRemote(file.path))) {
    const now = statSync(path, { throwIfNoEntry: false });
    if (now?.size === size && now.mtimeMs === modified && (version ?? versionOf(now)) === versionOf(now)) continue;
    throw new Failure(
      `the input ${name} ${now ? 'changed' : 'was removed'} during the run, so there is no result. Run again when it is complete.`,
    );
  }
}
