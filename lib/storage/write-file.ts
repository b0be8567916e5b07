import { randomBytes } from 'node:crypto';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { describeError, Failure } from '../base/errors.ts';

/** Writes beside `path` and then renames, so that a file cut short never passes for a dataset. */
export async function writeWholeFile(
  path: string,
  chunks: Iterable<Uint8Array | string>,
  signal?: AbortSignal,
): Promise<void> {
  // A device or a named pipe must be written to, not replaced.
  const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
  const target = existsSync(path) && !isSpecial ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target)}.${randomBytes(4).toString('hex')}`);
  try {
    await writeFile(isSpecial ? target : draft, chunks, { signal });
    if (!isSpecial) await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    signal?.throwIfAborted();
    throw new Failure(`cannot write ${path}: ${describeError(error).replaceAll(draft, path)}`);
  }
}
