import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { messageOf } from '../base/errors.ts';

export interface StartOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** Stops the command. */
  signal?: AbortSignal;
}

/** Both streams must be read to their end, or destroyed. */
export interface Started {
  stdout: Readable;
  stderr: Readable;
  /** Whether it succeeded. */
  ended: Promise<boolean>;
  stop(): void;
}

// A signal reaches no process behind `docker exec`, and none is sent if the launcher is killed outright. A closed stdin
// is noticed in both cases, and the wrapper then sends SIGTERM to the command and all its children.
const WRAPPER = `
exec 3<&0
{ read -r line <&3; kill 0; } >/dev/null 2>&1 &
watcher=$!
"$@" </dev/null 3<&-
status=$?
kill $watcher
exit $status`;

/** Wraps a command so that it ends when its stdin closes. It must lead a process group of its own. */
export function boundToStdin(words: readonly string[]): string[] {
  return ['/bin/sh', '-c', WRAPPER, 'mrpipe', ...words];
}

/** Starts a command that `boundToStdin` wrapped, directly or behind `docker exec`. */
export function startBound([program, ...args]: readonly string[], { signal, ...options }: StartOptions = {}): Started {
  signal?.throwIfAborted();
  const child = spawn(program, args, { ...options, detached: true });
  const stop = (): void => void child.stdin.destroy();
  signal?.addEventListener('abort', stop, { once: true });
  const ended = new Promise<boolean>((resolve) => {
    child.once('error', (error) => {
      child.stderr.push(`cannot start ${program}: ${messageOf(error)}\n`);
      resolve(false);
    });
    child.once('close', (code) => resolve(code === 0));
  }).finally(() => signal?.removeEventListener('abort', stop));
  return { stdout: child.stdout, stderr: child.stderr, ended, stop };
}
