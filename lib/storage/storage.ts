import type { Readable } from 'node:stream';

export interface StoredFile {
  /** Absolute, or a qualified URI. */
  path: string;
  /** As the user would write it, for messages. */
  name: string;
  size: number;
  modified: number;
}

/** A file system: the local one, or any that Hadoop reaches. */
export interface Storage {
  /**
   * The files behind each pattern, by name. A pattern is a file, a glob or a folder, which stands for all that is
   * under it except names that start with `_` or `.`. One that matches nothing is a `Failure`.
   */
  expand(patterns: readonly string[]): Promise<StoredFile[][]>;
  /** The names in a folder, or undefined if nothing is at that path. A file has none. */
  entries(folder: string): Promise<string[] | undefined>;
  /** Destroy the stream to stop early: the rest is then not fetched. */
  read(path: string): Readable;
  /** Copies what a local folder holds into `folder`, which is made if need be. */
  upload(localFolder: string, folder: string): Promise<void>;
  /** Moves a finished folder into place. With `replace` false, a target that exists by now is a `Failure`. */
  publish(draft: string, target: string, replace: boolean): Promise<void>;
  remove(path: string): Promise<void>;
}

/** Whether a path is a URI for Hadoop to reach. `file:` URIs are local. */
export function isRemote(path: string): boolean {
  return /^(?!file:)[a-z][a-z0-9+.-]+:\//i.test(path);
}
