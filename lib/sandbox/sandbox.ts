import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describeError, UsageError } from '../base/errors.ts';
import { checkFolder } from '../check/debug/folder.ts';
import { withRun } from '../engines/scratch.ts';
import { runInForeground } from '../process/foreground.ts';
import { FileSystems } from '../streaming/file-systems.ts';
import { stderrIdentity, UNSEEN_REPORTS_FILE } from './debug.ts';
import { installHome } from './home.ts';
import { type Settings, SHAKEN_FILE } from './settings.ts';
import { withFixedPaths } from './shell-script.ts';

export interface SandboxRequest extends Pick<Settings, 'local' | 'shake'> {
  command: string[];
  /** The folder that is the root of HDFS. Without it, the root is new and is removed at the end. */
  hdfs?: string;
  /** The folder for the records on which a job fails. Without it, they are not searched for. */
  debug?: string;
  say: (message: string) => void;
}

/** Runs a command with Hadoop's commands on its PATH, and gives its exit code. */
export function runInSandbox({ command, debug: name, say, ...request }: SandboxRequest): Promise<number> {
  if (name !== undefined) checkFolder(resolve(name), name, '--debug');
  const debug =
    name === undefined ? undefined : { folder: resolve(name), name, env: process.env, stderr: stderrIdentity() };
  return withRun({ signal: new AbortController().signal, progress: { say, update() {} } }, async ({ scratch }) => {
    const { home, variables } = openSandbox(scratch, { ...request, debug });
    const [words, env] = withFixedPaths(command, { ...process.env, ...variables }, home, say);
    const exitCode = await runInForeground(words, { env });
    const [reports, differences] = [UNSEEN_REPORTS_FILE, SHAKEN_FILE].map((file) =>
      existsSync(join(home, file)) ? readFileSync(join(home, file), 'utf8').trimEnd() : '',
    );
    if (reports) say(reports);
    if (!differences) return exitCode;
    say(differences);
    return exitCode || 1;
  });
}

/** Makes a sandbox in an empty folder, and gives the variables that lead a script to it. */
export function openSandbox(
  scratch: string,
  { hdfs, ...settings }: Pick<Settings, 'local' | 'shake' | 'debug'> & Pick<SandboxRequest, 'hdfs'>,
): { home: string; variables: Record<string, string> } {
  const home = join(scratch, 'hadoop');
  const root = makeRoot(hdfs ?? join(scratch, 'hdfs'));
  return { home, variables: installHome({ ...settings, home, root, started: Date.now() }) };
}

function makeRoot(folder: string): string {
  try {
    mkdirSync(folder, { recursive: true });
    const root = realpathSync(folder);
    mkdirSync(new FileSystems('hdfs:///', root).locate('.').disk, { recursive: true });
    return root;
  } catch (error) {
    throw new UsageError(`cannot use ${folder} as the root of HDFS: ${describeError(error)}`);
  }
}
