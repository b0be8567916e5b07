import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Command } from '../../hadoop/step.ts';
import type { Started, StartOptions } from '../../process/stdin-bound.ts';

/** The place where Hadoop's own commands run: this machine, or a container of the Docker cluster. */
export interface Client {
  /** The first word is `hadoop` or `yarn`. */
  start(words: Command, options?: Omit<StartOptions, 'env'>): Started;
  /** Runs a shell script that reads its stdin, and ends when that does. It gets `args` and then the `hadoop` program. */
  script(source: string, args: Command): ChildProcessWithoutNullStreams;
  streamingJar(given: string | undefined): string;
  /** Lets Hadoop's commands read a local folder, at the path that `work` is given. */
  lend<T>(folder: string, work: (path: string) => Promise<T>): Promise<T>;
  /** Fills an empty local folder with what Hadoop's commands write at the path that `work` is given. */
  collect(folder: string, work: (path: string) => Promise<void>): Promise<void>;
  /** An application's page, as the user's browser reaches it. */
  addressOf(trackingUrl: string): string;
}
