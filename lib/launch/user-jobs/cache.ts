import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { rename } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { codeOf, Failure, messageOf } from '../../base/errors.ts';
import { isTaken } from '../../base/files.ts';
import { ownedName, sweep } from '../../storage/leftovers.ts';
import { cacheFolder } from '../../storage/write-file.ts';
import { BUILT_MARK } from './script-bundle.ts';

const DAYS_KEPT = 14;
const DRAFT = '.draft-';

/** A name for an entry of the cache. */
export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 20);
}

/** A folder in the user's cache, which is made if need be, and stays for some days after each call. */
export function cacheEntry(name: string): string {
  return inCache(name, () => {});
}

/**
 * Stores built files (name → what makes its code) and links in the cache, and returns their folder. `key` must follow
 * their content, so that the folder never changes under a run, and what `explain` printed works after the job is edited.
 */
export function keepBuilt(
  key: string,
  files: ReadonlyMap<string, () => string>,
  links: Record<string, string> = {},
): string {
  return inCache(key, (folder) => {
    for (const [name, target] of Object.entries(links))
      if (!isTaken(join(folder, name))) link(target, join(folder, name));
    for (const [name, code] of files) if (!existsSync(join(folder, name))) writeScript(join(folder, name), code());
  });
}

/** Gives a folder of the cache, which `fill` makes if it is not there. No reader ever sees half of it. */
export async function keepFolder(key: string, fill: (draft: string) => Promise<void>): Promise<string> {
  const entry = cacheEntry(key);
  const folder = join(entry, 'files');
  if (existsSync(folder)) return folder;
  sweep(entry, DRAFT);
  const draft = join(entry, ownedName(DRAFT));
  try {
    mkdirSync(draft);
    await fill(draft);
    // Another run may have made the same in the meantime.
    await rename(draft, folder).catch((error: Error) => (existsSync(folder) ? undefined : Promise.reject(error)));
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** Refuses to go on if a file is at `path` that is not a script that mrpipe built. */
export function checkReplaceable(path: string): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && readFileSync(path, 'utf8').slice(0, 400).includes(BUILT_MARK))) return;
  throw new Failure(`${path} already exists, and mrpipe did not build it. Move it, or choose another --output.`);
}

/** No reader ever sees half of the file. */
export function writeScript(path: string, code: string | Buffer, mode: number = 0o755): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), ownedName(DRAFT));
  try {
    writeFileSync(draft, code, { mode });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** For a user with no home to write in. Code is run from here, so no one else may have made it. */
function temporaryCache(): string {
  const folder = resolve(tmpdir(), `mrpipe-jobs-${process.getuid?.()}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const found = lstatSync(folder);
  if (found.isDirectory() && found.uid === process.getuid?.() && (found.mode & 0o022) === 0) return folder;
  throw new Error(`${folder} is not yours alone`);
}

function inCache(name: string, store: (folder: string) => void): string {
  const faults: string[] = [];
  for (const cache of [(): string => cacheFolder('jobs'), temporaryCache]) {
    try {
      const folder = join(cache(), name);
      const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
      utimesSync(folder, new Date(), new Date());
      store(folder);
      if (isNew) removeUnused(dirname(folder));
      return folder;
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  throw new Failure(
    `cannot keep the job's built scripts (${faults.join('; ')}). Set XDG_CACHE_HOME to a folder that you can write.`,
  );
}

function link(target: string, path: string): void {
  try {
    symlinkSync(target, path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

function removeUnused(cache: string): void {
  for (const name of readdirSync(cache).filter((each) => /^[0-9a-f]{20}$/.test(each))) {
    const usedAt = lstatSync(join(cache, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - usedAt > DAYS_KEPT * 86_400_000) rmSync(join(cache, name), { recursive: true, force: true });
  }
}
