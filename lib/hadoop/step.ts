/** A program and its arguments. No shell reads them. */
export type Command = readonly string[];

/** A file, folder or archive that appears as `name` in each task's working directory. */
export interface ShippedFile {
  path: string;
  name: string;
}

/** Exactly one Hadoop streaming invocation. */
export interface Step {
  name: string;
  /** Absolute paths or URIs of files and folders. They are literal: never globs or lists. */
  inputs: string[];
  output: string;
  /** Absent for Hadoop's identity mapper. */
  mapper?: Command;
  combiner?: Command;
  /** Absent for Hadoop's identity reducer. */
  reducer?: Command;
  /** How many leading fields of a mapper's line are its key. */
  keyFields: number;
  /** How many of those choose the reducer. Absent for Hadoop's default partitioner, which hashes them all. */
  partitionFields?: number;
  /** With 0 there is no shuffle, and each map task writes a part file. */
  reducers: number;
  files: ShippedFile[];
  archives: ShippedFile[];
  /** As `-cmdenv`, so no value holds a space. */
  env: Record<string, string>;
  /** Every other job property, under its current name, as `-D`. */
  properties: Record<string, string>;
  /** The mapper is one of ours and reads a dataset, so it can be handed byte ranges and open them itself. */
  readsRanges?: boolean;
  /** What tasks are told that each input and the output are called, where that is not `file:` and the path. */
  addresses?: Record<string, string>;
  /** As in Hadoop's local mode, tasks run in this folder and have the submitter's environment. */
  workingFolder?: string;
}
