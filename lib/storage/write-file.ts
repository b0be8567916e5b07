import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { describeError, Failure } from '../base/errors.ts';
import { ownedName, sweep } from './leftovers.ts';

const DRAFT_PREFIX = '.mrpipe-file-';

/** The user's cache, in which mrpipe may keep and remove what it likes. */
export function cacheFolder(name: string): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mrpipe', name);
}

/** Whether writing to `path` would destroy nothing: it is absent, empty, a device, or as `keepReceipt` last saw it. */
export function isReplaceable(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0) return true;
  const { file, text } = receiptOf(path);
  return existsSync(file) && readFileSync(file, 'utf8') === text;
}

/** Plain CSV has no room for a mark, so the cache records that mrpipe wrote the file. */
export function keepReceipt(path: string): void {
  try {
    const { file, text } = receiptOf(path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch {
    // Without a receipt the file is only never replaced.
  }
}

export function notOurFile(path: string): Failure {
  return new Failure(
    `${path} already exists, and is not as mrpipe wrote it, so it is never replaced. Remove it, or choose another --output.`,
  );
}

function receiptOf(path: string): { file: string; text: string } {
  const { ino, size, mtimeNs } = statSync(path, { bigint: true });
  const name = createHash('sha256').update(realpathSync(path)).digest('hex');
  return { file: join(cacheFolder('written'), name), text: `${ino} ${size} ${mtimeNs}` };
}

/** Writes beside `path` and then renames, so that a file cut short never passes for a whole one. */
export async function writeWholeFile(
  path: string,
  chunks: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>,
  signal?: AbortSignal,
): Promise<void> {
  // A device or a named pipe must be written to, not replaced.
  const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
  const target = existsSync(path) && !isSpecial ? realpathSync(path) : path;
  const draft = join(dirname(target), ownedName(DRAFT_PREFIX));
  if (!isSpecial) sweep(dirname(target), DRAFT_PREFIX);
  try {
    await writeFile(isSpecial ? target : draft, chunks, { signal });
    if (!isSpecial) await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    signal?.throwIfAborted();
    if (error instanceof Failure) throw error;
    throw new Failure(`cannot write ${path}: ${describeError(error).replaceAll(draft, path)}`);
  }
}
