import { closeSync, fstatSync, openSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { ownedName } from '../../storage/leftovers.ts';
import { localPath, localStorage } from '../../storage/local.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Result } from '../folder.ts';

// Well under the 256 open files that macOS allows by default.
const MOST_OPEN_FILES = 128;

/** Where a part's bytes lie in an open local file. */
export interface OpenPart {
  fd: number;
  start: number;
  end: number;
}

/** Makes every part readable at once. What it opens goes into `fds`, for `closeAll`, even if it then fails. */
export async function openParts(result: Result, fds: number[]): Promise<OpenPart[]> {
  if (result.parts.length === 0) return [];
  if (isRemote(result.folder) || result.parts.length > MOST_OPEN_FILES) return spool(result, fds);
  return result.parts.map((path) => {
    const fd = openSync(localPath(path), 'r');
    fds.push(fd);
    return { fd, start: 0, end: fstatSync(fd).size };
  });
}

export function closeAll(fds: readonly number[]): void {
  for (const fd of fds) closeSync(fd);
}

// The parts go end to end into one file that has no name, so not even SIGKILL leaves it behind.
async function spool({ folder, parts }: Result, fds: number[]): Promise<OpenPart[]> {
  const path = join(tmpdir(), ownedName('mrpipe-parts-'));
  const fd = openSync(path, 'wx+', 0o600);
  fds.push(fd);
  unlinkSync(path);
  const storage = await storageFor(folder);
  const [files] = await storage.expand([folder]);
  const sizes = new Map(files.map((file) => [basename(file.path), file.size]));
  const filled = parts.filter((part) => sizes.get(basename(part)) !== 0);
  for await (const chunk of readAll(folder, filled)) writeFileSync(fd, chunk);
  let end = 0;
  const opened = filled.map((part) => ({ fd, start: end, end: (end += sizes.get(basename(part)) ?? NaN) }));
  if (end === fstatSync(fd).size) return opened;
  throw new Failure(`${folder} changed while it was being read. Try again once nothing is writing to it.`);
}

async function* readAll(folder: string, paths: string[]): AsyncGenerator<Buffer> {
  // Each call to Hadoop takes seconds, so one fetches many parts.
  if (isRemote(folder)) yield* (await import('../../storage/hadoop/storage.ts')).readInTurn(paths);
  else for (const path of paths) yield* localStorage.read(path) as AsyncIterable<Buffer>;
}
