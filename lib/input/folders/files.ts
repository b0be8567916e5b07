import { basename } from 'node:path';
import { entriesOf, filesUnder } from '../../storage/local-files.ts';
import type { Storage } from '../../storage/storage.ts';
import { chunksOf, fileSource } from '../bytes/sources.ts';

/** As much of a file system as sniffing needs. */
export interface Files {
  read(path: string): AsyncIterable<Buffer>;
  entries(folder: string): Promise<string[] | undefined> | string[] | undefined;
  /** The size of each visible file under a folder. */
  sizes(folder: string): Promise<{ name: string; size: number }[]>;
  /** Whether they are the members of an archive. */
  areMembers?: boolean;
}

/** Scripts sniff through this, which keeps globs and Hadoop's client out of their bundles. */
export const localFiles: Files = {
  read: (path) => chunksOf(() => fileSource({ path, name: path })),
  entries(folder) {
    try {
      return entriesOf(folder);
    } catch {
      // A file may be readable in a folder that cannot be listed.
      return undefined;
    }
  },
  sizes: (folder) => Promise.resolve(filesUnder(folder).map(({ path, size }) => ({ name: basename(path), size }))),
};

export function filesOf(storage: Storage): Files {
  return {
    read: (path) => storage.read(path),
    entries: (folder) => storage.entries(folder),
    sizes: async (folder) =>
      (await storage.expand([folder]))[0].map(({ path, size }) => ({ name: basename(path), size })),
  };
}
