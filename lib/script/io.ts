import { join, relative, resolve } from 'node:path';
import type { StoredFile } from '../storage/storage.ts';

/** All that a task gets from its surroundings. Tasks with an `io` each can share a process. */
export interface TaskIo {
  /** The script's name, for its help and its log. */
  name: string;
  args: readonly string[];
  env: Readonly<Record<string, string | undefined>>;
  /** The working folder, in which relative paths start. By default it is the process's. */
  cwd?: string;
  /** The input, best in chunks of about this size. A chunk need only stay valid until the next is asked for. */
  input: (chunkSize?: number) => Iterable<Buffer>;
  /** The input in byte order, offered where it may have been sorted by a locale's rules instead. */
  resortedInput?: () => Promise<Iterable<Buffer>>;
  /** Takes whole lines of output, which are valid until it returns. It may throw `OutputClosed`. */
  write: (lines: Buffer) => void;
  /** Ends the task for a fault that came after it had finished, where the job's own code might catch a throw. */
  abort?: (error: Error) => void;
  /** The script's own text. */
  source?: () => string;
  /** Lets the job's own code see a variable. */
  setVariable?: (name: string, value: string) => void;
  /** The variables that the job's own code has read while they were not set. */
  lackedVariables?: () => string[];
  /** Takes a message, or a line of Hadoop's `reporter:` protocol, with no final line feed. */
  log: (line: string) => void;
}

/** The reader of the output has all it wants, as `head` soon does. The task stops, and logs nothing. */
export class OutputClosed extends Error {}

export function pathIn({ cwd }: TaskIo, path: string): string {
  return cwd === undefined ? path : resolve(cwd, path);
}

/** What `list` finds at a path in the working folder, named as the task was given it. */
export function filesIn(io: TaskIo, path: string, list: (path: string) => StoredFile[]): StoredFile[] {
  const found = pathIn(io, path);
  if (found === path) return list(path);
  return list(found).map((file) => ({ ...file, name: join(path, relative(found, file.name)) }));
}

/** While a global of this name is set, a script that is loaded hands its task to that function, and does not run it. */
export const SCRIPT_HOST = Symbol.for('mrpipe.scriptHost');

export type HostedTask = (io: TaskIo) => Promise<void>;

export interface HostGlobals {
  [SCRIPT_HOST]?: (task: HostedTask) => void;
}
