import { join } from 'node:path';
import { statsOf } from '../base/files.ts';
import type { Flags } from '../streaming/command-line.ts';
import { propertiesOf } from '../streaming/configuration.ts';
import { type Settings, sitePropertiesOf } from './settings.ts';

/** What one of Hadoop's commands has of its process. */
export interface Session {
  settings: Settings;
  /** The folder that `--config` named. */
  configuration?: string;
  stdin: () => Iterable<Buffer>;
  write: (data: string | Buffer) => void;
  /** Writes a line to stderr. */
  say: (message: string) => void;
  /** Lets `work` clean up when the process is told to stop. */
  interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
}

/** The properties of the sandbox, then of the files in the `--config` folder, and last of the generic options. */
export function sessionPropertiesOf(session: Session, flags: Flags = {}): Promise<Record<string, string>> {
  const { configuration, settings } = session;
  const files = ['core', 'hdfs', 'yarn', 'mapred']
    .flatMap((name) => (configuration === undefined ? [] : [join(configuration, `${name}-site.xml`)]))
    .filter((path) => statsOf(path)?.isFile());
  const conf = [...files, ...(flags.conf ?? [])];
  return propertiesOf({ ...flags, conf }, sitePropertiesOf(settings), (message) => session.say(`WARNING: ${message}`));
}
