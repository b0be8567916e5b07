import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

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

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}
