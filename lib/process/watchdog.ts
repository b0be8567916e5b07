import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** How often a watchdog is to be asked. */
export const TICK_MS = 100;

/** Tells when a task has shown no sign of life for `timeoutMs`. As in Hadoop, 0 means never. */
export class Watchdog {
  readonly timeoutMs: number;
  /** Whether `hasTimedOut` has ever said so. */
  hasFired: boolean = false;
  private readonly cpuMark: () => string | undefined;
  private activeAt = Date.now();
  private askedAt = Date.now();
  private markedAt = Date.now();
  private mark: string | undefined = '';

  /** A change in `cpuMark` is a sign of life. So is undefined, which means that the system cannot tell. */
  constructor(timeoutMs: number, cpuMark: () => string | undefined) {
    this.timeoutMs = timeoutMs;
    this.cpuMark = cpuMark;
  }

  touch(): void {
    this.activeAt = Date.now();
  }

  hasTimedOut(): boolean {
    if (this.timeoutMs <= 0) return false;
    const now = Date.now();
    // Time in which this process was stopped or the machine slept does not count against the task.
    this.activeAt = Math.min(now, this.activeAt + Math.max(0, now - this.askedAt - 2 * TICK_MS));
    this.askedAt = now;
    if (now - this.markedAt >= this.timeoutMs / 4) {
      const mark = this.cpuMark();
      if (mark === undefined || mark !== this.mark) this.touch();
      [this.mark, this.markedAt] = [mark, now];
    }
    const isLate = now - this.activeAt > this.timeoutMs;
    this.hasFired ||= isLate;
    return isLate;
  }
}

/** Text that changes whenever the process has used the CPU. */
export function cpuMarkOf(pid: number): string {
  if (process.platform !== 'linux') {
    return spawnSync('ps', ['-o', 'time=', '-p', String(pid)], { encoding: 'utf8' }).stdout ?? '';
  }
  // User and system time, counted from the end of the program's name, which may hold anything.
  const stat = procFile(pid, 'stat');
  return stat.slice(stat.lastIndexOf(')')).split(' ').slice(12, 14).join();
}

/** The same for a whole process group, or undefined where `ps` cannot list it. */
export function cpuMarkOfGroup(group: number): string | undefined {
  const listing = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'pgid='], { encoding: 'utf8' }).stdout ?? '';
  const members = [...listing.matchAll(/(\d+) +(\d+)/g)].filter(([, , pgid]) => Number(pgid) === group);
  return members.map(([, pid]) => `${pid}:${cpuMarkOf(Number(pid))}`).join() || undefined;
}

/** How much the process has read, or 0 where the system does not say. */
export function bytesReadBy(pid: number): number {
  return Number(/rchar: (\d+)/.exec(procFile(pid, 'io'))?.[1] ?? 0);
}

export const CAN_MEASURE_MEMORY = process.platform === 'linux';

/** The resident bytes of a process and all below it, as YARN adds them up, or the peak of any one if that is more. */
export function memoryOf(pid: number): number {
  let [total, peak] = [0, 0];
  const family = [pid];
  for (const member of family) {
    const status = procFile(member, 'status');
    total += Number(/^VmRSS:\s*(\d+)/m.exec(status)?.[1] ?? 0);
    peak = Math.max(peak, Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? 0));
    family.push(...childrenOf(member));
  }
  return Math.max(total, peak) * 1024;
}

function childrenOf(pid: number): number[] {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((thread) => procFile(pid, `task/${thread}/children`));
    return (lists.join(' ').match(/\d+/g) ?? []).map(Number);
  } catch {
    // It has just ended.
    return [];
  }
}

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}
