import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { codeOf, describeError, Failure, UsageError } from '../base/errors.ts';
import { statsOf } from '../base/files.ts';
import { withRun } from '../engines/scratch.ts';
import { exitOf, statusOf } from '../process/child.ts';
import { FileSystems } from '../streaming/file-systems.ts';
import { fixedPathsIn, redirectPaths, scriptAt } from './fixed-paths.ts';
import { installHome } from './home.ts';
import { type Settings, SHAKEN_FILE } from './settings.ts';

export interface SandboxRequest extends Pick<Settings, 'local' | 'shake'> {
  command: string[];
  /** The folder that is the root of HDFS. Without it, the root is new and is removed at the end. */
  hdfs?: string;
  say: (message: string) => void;
}

/** Runs a command with Hadoop's commands on its PATH, and gives its exit code. */
export function runInSandbox({ command, hdfs, local, shake, say }: SandboxRequest): Promise<number> {
  return withRun({ signal: new AbortController().signal, progress: { say, update() {} } }, async ({ scratch }) => {
    const home = join(scratch, 'hadoop');
    const root = makeRoot(hdfs ?? join(scratch, 'hdfs'));
    const env = { ...process.env, ...installHome({ home, root, local, shake, started: Date.now() }) };
    const exitCode = await runToEnd(...withFixedPaths(command, env, home, say));
    if (!existsSync(join(home, SHAKEN_FILE))) return exitCode;
    const jobs = readFileSync(join(home, SHAKEN_FILE), 'utf8').trimEnd().split('\n');
    say(`mrpipe: the result of ${jobs.join(', ')} depends on how it is run.`);
    return exitCode || 1;
  });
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

// The command stays in our process group, so that it can use the terminal, whose Ctrl-C reaches it directly.
async function runToEnd([program, ...args]: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(program, args, { env, stdio: 'inherit' });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const pass = (signal: NodeJS.Signals): unknown => (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal);
  for (const signal of signals) process.on(signal, pass);
  try {
    return statusOf(await exitOf(child));
  } catch (error) {
    throw cannotStart(program, error);
  } finally {
    for (const signal of signals) process.off(signal, pass);
  }
}

// The exit codes are a shell's.
function cannotStart(program: string, error: unknown): Failure {
  const isHere = statsOf(program)?.isFile();
  if (codeOf(error) === 'EACCES' && isHere) {
    return new Failure(`${program} is not executable. Run chmod +x on it, or put bash before it.`, 126);
  }
  if (codeOf(error) !== 'ENOENT') return new Failure(`cannot start ${program}: ${describeError(error)}`, 126);
  if (!isHere) return new Failure(`there is no command ${program}. Check its name.`, 127);
  if (!program.includes('/')) return new Failure(`${program} is not on the PATH. Write ./${program}.`, 127);
  return new Failure(`the program on the #! line of ${program} does not exist, or that line ends in CRLF.`, 127);
}
