import { spawn, type SpawnOptions } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, describeError, Failure } from '../base/errors.ts';
import { statsOf } from '../base/files.ts';
import { exitOf, statusOf } from './child.ts';

interface ForegroundOptions extends Pick<SpawnOptions, 'env'> {
  cwd?: string;
  /** A file to be its stdin, in place of ours. */
  input?: string;
}

/** Runs a command in our process group, so that it can use the terminal, whose Ctrl-C reaches it directly. */
export async function runInForeground(
  [program, ...args]: readonly string[],
  { input, ...options }: ForegroundOptions,
): Promise<number> {
  const stdin = input === undefined ? undefined : openSync(input, 'r');
  const child = spawn(program, args, { ...options, stdio: [stdin ?? 'inherit', 'inherit', 'inherit'] });
  if (stdin !== undefined) closeSync(stdin);
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const pass = (signal: NodeJS.Signals): unknown => (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal);
  for (const signal of signals) process.on(signal, pass);
  try {
    return statusOf(await exitOf(child));
  } catch (error) {
    throw cannotStart(program, error, options.cwd);
  } finally {
    for (const signal of signals) process.off(signal, pass);
  }
}

// The exit codes are a shell's.
function cannotStart(program: string, error: unknown, cwd: string = '.'): Failure {
  const isHere = statsOf(resolve(cwd, program))?.isFile();
  if (codeOf(error) === 'EACCES' && isHere) {
    return new Failure(`${program} is not executable. Run chmod +x on it, or put bash before it.`, 126);
  }
  if (codeOf(error) !== 'ENOENT') return new Failure(`cannot start ${program}: ${describeError(error)}`, 126);
  if (!isHere) return new Failure(`there is no command ${program}. Check its name.`, 127);
  if (!program.includes('/')) return new Failure(`${program} is not on the PATH. Write ./${program}.`, 127);
  return new Failure(`the program on the #! line of ${program} does not exist, or that line ends in CRLF.`, 127);
}
