import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';

// It remembers the last list that it was sent. Its input ends when the launcher does, even by SIGKILL.
const WATCHDOG = 'while read -r line; do live=$line; done; for group in $live; do kill -s KILL -- "-$group"; done';

/** Starts each process in a group of its own, so that it can be ended with all that it started. */
export class ProcessGroups {
  private readonly live = new Set<number>();
  private watchdog?: ChildProcess;

  start(program: string, args: readonly string[], options: SpawnOptions): ChildProcess {
    this.watchdog ??= startWatchdog();
    const child = spawn(program, args, { ...options, detached: true });
    if (child.pid !== undefined) this.live.add(child.pid);
    this.tellWatchdog();
    return child;
  }

  /** Kills whatever is left of a process's group. */
  end({ pid }: ChildProcess): void {
    if (pid === undefined || !this.live.delete(pid)) return;
    try {
      process.kill(-pid, 'SIGKILL');
    } catch {
      // Nothing was left.
    }
    this.tellWatchdog();
  }

  async close(): Promise<void> {
    const { watchdog } = this;
    this.watchdog = undefined;
    watchdog?.stdin?.end();
    if (watchdog?.exitCode === null && watchdog.signalCode === null) await once(watchdog, 'exit');
  }

  private tellWatchdog(): void {
    this.watchdog?.stdin?.write(`${[...this.live].join(' ')}\n`);
  }
}

function startWatchdog(): ChildProcess {
  const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'mrpipe-watchdog'], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    cwd: '/',
    env: {},
  });
  // A run can do without it.
  watchdog.on('error', () => {}).stdin?.on('error', () => {});
  return watchdog;
}
