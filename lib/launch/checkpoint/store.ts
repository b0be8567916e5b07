import { createHash } from 'node:crypto';
import {
  createReadStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { copyFile, link, rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import { fetchFolders } from '../../engines/cluster/site.ts';
import type { Run } from '../../engines/engine.ts';
import { filesUnder } from '../../storage/local-files.ts';
import { isRemote } from '../../storage/storage.ts';

/** For each file of a step's output, by its path there. Hidden files are left out, as no later step reads them. */
export type Checksums = Record<string, string>;

/** A checkpoint folder, on this machine or on a cluster. Every `name` is a path within it. */
export interface Store {
  /** Absolute, or a URI. */
  readonly path: string;
  /** All that is in it, at any depth. If the path is a file, that is listed under the empty name. */
  list(): Promise<{ name: string; isFolder: boolean }[]>;
  read(name: string): Promise<string>;
  /** Makes the folder too, if need be. */
  write(name: string, text: string): Promise<void>;
  /** In milliseconds, or undefined if the file is gone. */
  modifiedAt(name: string): Promise<number | undefined>;
  remove(names: readonly string[]): Promise<void>;
  removeIfEmpty(): Promise<void>;
  putFile(localFile: string, name: string): Promise<void>;
  /** Keeps a step's output, from wherever it is. Returns whether it was moved, and so is no longer there. */
  putOutput(output: string, name: string): Promise<boolean>;
  checksumsOf(name: string): Promise<Checksums>;
  /** A local path with the content of a file or folder. */
  fetch(name: string): Promise<string>;
}

/* eslint-disable @typescript-eslint/require-await -- the interface is asynchronous for a cluster's sake */
export function localStore(path: string, run: Run): Store {
  return {
    path,
    async list() {
      if (!existsSync(path)) return [];
      return statSync(path).isDirectory() ? entriesUnder(path, '') : [{ name: '', isFolder: false }];
    },
    read: async (name) => readFileSync(join(path, name), 'utf8'),
    async write(name, text) {
      mkdirSync(path, { recursive: true });
      writeFileSync(join(path, name), text);
    },
    modifiedAt: async (name) => statSync(join(path, name), { throwIfNoEntry: false })?.mtimeMs,
    async remove(names) {
      for (const name of names) await rm(join(path, name), { recursive: true, force: true });
    },
    async removeIfEmpty() {
      if (existsSync(path) && readdirSync(path).length === 0) rmdirSync(path);
    },
    putFile: (localFile, name) => linkOrCopy(localFile, join(path, name)),
    async putOutput(output, name) {
      const [local] = isRemote(output) ? await fetchFolders([output], run) : [output];
      await copyOutput(local, join(path, name), run.signal);
      if (local !== output) rmSync(local, { recursive: true });
      return false;
    },
    checksumsOf: (name) => checksumsIn(join(path, name), run.signal),
    fetch: async (name) => join(path, name),
  };
}
/* eslint-enable @typescript-eslint/require-await */

function entriesUnder(root: string, folder: string): { name: string; isFolder: boolean }[] {
  try {
    return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const [name, isFolder] = [join(folder, entry.name), entry.isDirectory()];
      // A folder of the user's is refused by its own name, and may be large.
      return [{ name, isFolder }, ...(isFolder && name.startsWith('mrpipe-') ? entriesUnder(root, name) : [])];
    });
  } catch (error) {
    // A run that holds the lease may be removing it.
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Copies the visible files of a local folder. */
export async function copyOutput(from: string, to: string, signal: AbortSignal): Promise<void> {
  mkdirSync(to, { recursive: true });
  for (const { path } of filesUnder(from)) {
    signal.throwIfAborted();
    const target = join(to, relative(from, path));
    mkdirSync(dirname(target), { recursive: true });
    await linkOrCopy(path, target);
  }
}

function linkOrCopy(from: string, to: string): Promise<void> {
  return link(from, to).catch(() => copyFile(from, to));
}

export async function checksumsIn(localFolder: string, signal: AbortSignal): Promise<Checksums> {
  const checksums: Checksums = {};
  for (const { path } of filesUnder(localFolder)) checksums[relative(localFolder, path)] = await sha256Of(path, signal);
  return checksums;
}

export async function sha256Of(localFile: string, signal: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(localFile, { signal, highWaterMark: 1 << 20 }))
    hash.update(chunk as Buffer);
  return hash.digest('hex');
}
