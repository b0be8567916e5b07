import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

// The reaper keeps the last list of groups that it was sent, and kills them when its input ends. That happens when this
// process does, even by SIGKILL.
const REAPER = 'while read -r line; do live=$line; done; for group in $live; do kill -s KILL -- "-$group"; done';

export interface Exit {
  exitCode?: number;
  signal?: string;
}

// A shell, and Java too, reports a process that a signal ended by this plus the signal's number.
const SIGNALLED = 128;

export function statusOf({ exitCode, signal }: Exit): number {
  return exitCode ?? SIGNALLED + constants.signals[signal as NodeJS.Signals];
}

export function exitFromStatus(status: number): Exit {
  const signal = Object.entries(constants.signals).find(([, number]) => number === status - SIGNALLED)?.[0];
  return signal ? { signal } : { exitCode: status };
}

export interface ChildOptions extends Pick<SpawnOptions, 'cwd' | 'env' | 'stdio'> {
  /** Stops the child, after which `runChild` throws the signal's reason. */
  signal: AbortSignal;
  /** The time between SIGTERM and SIGKILL. Without it, a child that is stopped is killed at once. */
  graceMs?: number;
}

/** Runs a command to its end, and then kills whatever it left running. `read` must consume the child's output. */
export async function runChild(
  [program, ...args]: readonly string[],
  { signal, graceMs, ...options }: ChildOptions,
  read: (child: ChildProcess, stop: () => void) => Promise<unknown>,
): Promise<Exit> {
  signal.throwIfAborted();
  const groups = new ProcessGroups();
  let timer: NodeJS.Timeout | undefined;
  const child = groups.start(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const stop = (): void => {
    if (graceMs === undefined) return groups.end(child);
    groups.terminate(child);
    timer ??= setTimeout(() => groups.end(child), graceMs);
  };
  signal.addEventListener('abort', stop);
  try {
    const [exit] = await Promise.all([exitOf(child).finally(() => groups.end(child)), read(child, stop)]);
    signal.throwIfAborted();
    return exit;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
    groups.end(child);
    await groups.close();
  }
}

/** Rejects if the program could not be started. */
export async function exitOf(child: ChildProcess): Promise<Exit> {
  const [exitCode, signal] = (await once(child, 'exit')) as [number, string | null];
  return signal ? { signal } : { exitCode };
}

/** Starts each process in a group of its own, so that it can be ended with all that it started. */
export class ProcessGroups {
  private readonly live = new Set<number>();
  private reaper?: ChildProcess;

  start(program: string, args: readonly string[], options: SpawnOptions): ChildProcess {
    this.reaper ??= startReaper();
    const child = spawn(program, args, { ...options, detached: true });
    if (child.pid !== undefined) this.live.add(child.pid);
    this.tellReaper();
    return child;
  }

  /** Asks a process's group to stop. */
  terminate({ pid }: ChildProcess): void {
    if (pid !== undefined && this.live.has(pid)) signalGroup(pid, 'SIGTERM');
  }

  /** Kills whatever is left of a process's group. */
  end({ pid }: ChildProcess): void {
    if (pid === undefined || !this.live.delete(pid)) return;
    signalGroup(pid, 'SIGKILL');
    this.tellReaper();
  }

  async close(): Promise<void> {
    const { reaper } = this;
    this.reaper = undefined;
    reaper?.stdin?.end();
    if (reaper?.exitCode === null && reaper.signalCode === null) await once(reaper, 'exit');
  }

  private tellReaper(): void {
    this.reaper?.stdin?.write(`${[...this.live].join(' ')}\n`);
  }
}

function signalGroup(group: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-group, signal);
  } catch {
    // The group has ended already.
  }
}

function startReaper(): ChildProcess {
  const reaper = spawn('/bin/sh', ['-c', REAPER, 'mrpipe-watchdog'], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    cwd: '/',
    env: {},
  });
  // It matters only if this process is killed, so its failure must not fail a run.
  reaper.on('error', () => {}).stdin?.on('error', () => {});
  return reaper;
}
