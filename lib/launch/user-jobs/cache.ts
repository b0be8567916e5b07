import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Failure, messageOf } from '../../base/errors.ts';
import { ownedName } from '../../storage/leftovers.ts';
import { cacheFolder } from '../../storage/write-file.ts';
import { BUILT_MARK } from './script-bundle.ts';

const DAYS_KEPT = 14;

/**
 * Stores built files (name → code) in the user's cache, and returns their folder. It is named after their content, so
 * it never changes under a run that is using it, and what `explain` printed still works after the job is edited.
 */
export function keepBuilt(files: ReadonlyMap<string, string>): string {
  const hash = createHash('sha256');
  for (const [name, code] of files) hash.update(`${name}\0${code}\0`);
  const name = hash.digest('hex').slice(0, 20);
  const faults: string[] = [];
  for (const cache of [(): string => cacheFolder('jobs'), temporaryCache]) {
    try {
      return store(join(cache(), name), files);
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  throw new Failure(
    `cannot keep the job's built scripts (${faults.join('; ')}). Set XDG_CACHE_HOME to a folder that you can write.`,
  );
}

/** Refuses to go on if a file is at `path` that is not a script that mrpipe built. */
export function checkReplaceable(path: string): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && readFileSync(path, 'utf8').slice(0, 400).includes(BUILT_MARK))) return;
  throw new Failure(`${path} already exists, and mrpipe did not build it. Move it, or choose another --output.`);
}

/** No reader ever sees half of the file. */
export function writeScript(path: string, code: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), ownedName('.draft-'));
  try {
    writeFileSync(draft, code, { mode: 0o755 });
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

function store(folder: string, files: ReadonlyMap<string, string>): string {
  const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
  utimesSync(folder, new Date(), new Date());
  for (const [name, code] of files) if (!existsSync(join(folder, name))) writeScript(join(folder, name), code);
  if (isNew) removeUnused(dirname(folder));
  return folder;
}

function removeUnused(cache: string): void {
  for (const name of readdirSync(cache).filter((each) => /^[0-9a-f]{20}$/.test(each))) {
    const usedAt = lstatSync(join(cache, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - usedAt > DAYS_KEPT * 86_400_000) rmSync(join(cache, name), { recursive: true, force: true });
  }
}
