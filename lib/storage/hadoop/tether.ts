import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { messageOf } from '../../base/errors.ts';
import type { Command } from '../../hadoop/step.ts';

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
// is noticed in both cases, and the command then goes with all its children, which in local mode are the tasks.
const TETHER = `
exec 3<&0
{ read -r line <&3; kill 0; } >/dev/null 2>&1 &
watcher=$!
"$@" </dev/null 3<&-
status=$?
kill $watcher
exit $status`;

/** A command that lasts no longer than its stdin. It must lead a process group of its own. */
export function tethered(words: Command): Command {
  return ['/bin/sh', '-c', TETHER, 'mrpipe', ...words];
}

export function startTethered([program, ...args]: Command, { signal, ...options }: StartOptions = {}): Started {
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
