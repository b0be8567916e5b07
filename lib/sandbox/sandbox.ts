import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { describeError, Failure, UsageError } from '../base/errors.ts';
import { statsOf } from '../base/files.ts';
import { checkFolder } from '../check/debug/folder.ts';
import { withRun } from '../engines/scratch.ts';
import { runInForeground } from '../process/foreground.ts';
import { FileSystems } from '../streaming/file-systems.ts';
import { stderrIdentity, UNSEEN_REPORTS_FILE } from './debug.ts';
import { fixedPathsIn, redirectPaths, scriptAt } from './fixed-paths.ts';
import { installHome } from './home.ts';
import { type Settings, SHAKEN_FILE } from './settings.ts';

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

/** The command and its variables, changed so that a shell script that calls Hadoop by its path reaches the sandbox. */
function withFixedPaths(
  command: string[],
  env: NodeJS.ProcessEnv,
  home: string,
  say: SandboxRequest['say'],
): [string[], NodeJS.ProcessEnv] {
  const script = shellScriptOf(command);
  const hasBash = (env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, 'bash')));
  const paths = script ? fixedPathsIn(script.path, env) : [];
  if (!script || paths.length === 0) {
    // Typed at a prompt, a script with no #! line is read by bash.
    return [script && !script.shell && hasBash ? ['bash', ...script.args] : command, env];
  }
  if (!hasBash || script.shell === 'zsh') {
    throw new Failure(
      `${script.path} calls ${paths[0]} by its path, and only bash can lead that to the sandbox. ` +
        `Run it with bash, or have it call ${basename(paths[0])}.`,
    );
  }
  const underBash = script.shell === 'bash' ? '' : ', and for that runs the script with bash';
  say(`mrpipe: the sandbox stands in for ${paths.join(', ')}${underBash}.`);
  return [['bash', ...script.args], { ...env, ...redirectPaths(paths, home) }];
}

/** If the command runs a shell script: that file, the shell that it asks for, and that shell's arguments. */
function shellScriptOf([program, ...args]: readonly string[]):
  { path: string; shell?: string; args: string[] } | undefined {
  const named = /^(ba|da|z)?sh$/.exec(basename(program))?.[0];
  const path = named ? args.find((word) => !word.startsWith('-')) : program;
  const text = path && scriptAt(path);
  if (!path || text === undefined) return undefined;
  if (named) return { path, shell: named, args };
  if (!path.includes('/') || ((statsOf(path)?.mode ?? 0) & 0o111) === 0) return undefined;
  if (!text.startsWith('#!')) return { path, args: [path, ...args] };
  const [, shell, flags] = /^#!.*?\b((?:ba|da|z)?sh)\b *(-\w+)?/.exec(text) ?? [];
  return shell ? { path, shell, args: [...(flags ? [flags] : []), path, ...args] } : undefined;
}
