import { existsSync, realpathSync, statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describeError, Failure } from '../base/errors.ts';
import { ownedName, sweep } from './leftovers.ts';

const DRAFT_PREFIX = '.mrpipe-file-';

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
    throw new Failure(`cannot write ${path}: ${describeError(error).replaceAll(draft, path)}`);
  }
}
