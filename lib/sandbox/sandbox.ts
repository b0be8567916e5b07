import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { constants } from 'node:os';
import { basename, join } from 'node:path';
import { codeOf, describeError, Failure, UsageError } from '../base/errors.ts';
import { quoteCommand } from '../base/shell.ts';
import { withRun } from '../engines/scratch.ts';
import { exitOf } from '../process/child.ts';
import { FileSystems, statsOf } from '../streaming/file-systems.ts';
import { fixedPathsIn, redirectPaths } from './fixed-paths.ts';
import { installHome } from './home.ts';
import { type Settings, SHAKEN_FILE } from './settings.ts';

const LONGEST_SCRIPT = 1 << 20;

export interface SandboxRequest extends Pick<Settings, 'local' | 'shake'> {
  command: string[];
  /** The folder that is the root of HDFS. Without it, the root is new and is removed at the end. */
  hdfs?: string;
  say(message: string): void;
}

/** Runs a command with Hadoop's commands on its PATH, and gives its exit code. */
export function runInSandbox({ command, hdfs, local, shake, say }: SandboxRequest): Promise<number> {
  return withRun({ signal: new AbortController().signal, progress: { say, update() {} } }, async ({ scratch }) => {
    const home = join(scratch, 'hadoop');
    const root = makeRoot(hdfs ?? join(scratch, 'hdfs'));
    const env = { ...process.env, ...installHome({ home, root, local, shake, started: Date.now() }) };
    const script = shellScriptOf(command);
    const paths = fixedPathsIn(script?.text ?? '', env);
    if (paths.length > 0 && !script?.isBash) {
      throw new Failure(
        `the script calls ${paths[0]} by its path, and only under bash can that lead to the sandbox. ` +
          `Run mrpipe sandbox -- bash ${quoteCommand(command.slice(script?.index))}`,
      );
    }
    if (paths.length > 0) {
      say(`mrpipe: the sandbox stands in for ${paths.join(', ')}.`);
      Object.assign(env, redirectPaths(paths, home));
    }
    const exitCode = await runToEnd(script?.needsShell ? ['bash', ...command] : command, env);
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

interface ShellScript {
  text: string;
  /** Its place among the command's words. */
  index: number;
  isBash: boolean;
  /** It has no #! line. Typed at a prompt, such a script is read by bash. */
  needsShell: boolean;
}

function shellScriptOf(command: readonly string[]): ShellScript | undefined {
  const shell = /^(ba|da|z)?sh$/.exec(basename(command[0]))?.[0];
  const index = shell ? command.findIndex((word, at) => at > 0 && !word.startsWith('-')) : 0;
  const stats = index >= 0 && (shell || command[0].includes('/')) ? statsOf(command[index]) : undefined;
  if (!stats?.isFile() || stats.size > LONGEST_SCRIPT) return undefined;
  const text = readFileSync(command[index], 'utf8');
  const needsShell = !shell && !text.startsWith('#!') && (stats.mode & 0o111) !== 0 && existsSync('/bin/bash');
  const reader = shell ?? (needsShell ? 'bash' : /^#!.*?\b((?:ba|da|z)?sh)\b/.exec(text)?.[1]);
  return reader && !text.includes('\0') ? { text, index, needsShell, isBash: reader === 'bash' } : undefined;
}

// The command stays in our process group, so that it can use the terminal, whose Ctrl-C reaches it directly.
async function runToEnd([program, ...args]: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(program, args, { env, stdio: 'inherit' });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const pass = (signal: NodeJS.Signals): unknown => (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal);
  for (const signal of signals) process.on(signal, pass);
  try {
    const { exitCode, signal } = await exitOf(child);
    return exitCode ?? 128 + constants.signals[signal as NodeJS.Signals];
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
