import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join } from 'node:path';

const MIB = 1 << 20;
// No process of ours passes this, and most stay well below it.
const MEMORY_PER_TASK = 256 * MIB;
const CGROUPS = '/sys/fs/cgroup';

/** The bytes that this process and its children may use, which in a container are fewer than the machine has. */
function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** How many tasks to run at once: one for each core that the CPU quota pays for, if memory holds that many. */
export function defaultParallel(): number {
  const cores = Math.min(availableParallelism(), Math.ceil(cpuQuota()));
  return Math.max(1, Math.min(cores, Math.floor(usableMemory() / MEMORY_PER_TASK)));
}

/** The bytes in which each of `parallel` tasks may sort: `most`, unless that is over a quarter of its share. */
export function sortMemory(parallel: number, most: number, memory: number = usableMemory()): number {
  return Math.max(4 * MIB, Math.min(most, Math.floor(memory / (parallel + 1) / 4)));
}

/** The cores' worth of time that Linux's control groups allow, or Infinity. Each group above ours limits it too. */
export function cpuQuota(read: (path: string) => string = readIfThere): number {
  let least = Infinity;
  for (const [, controllers, group] of read('/proc/self/cgroup').matchAll(/^\d+:(|.*\bcpu\b[^:]*):(\/.*)$/gm)) {
    for (let path = group; ; path = dirname(path)) {
      const words = controllers
        ? ['quota', 'period'].map((name) => read(join(CGROUPS, 'cpu', path, `cpu.cfs_${name}_us`)))
        : read(join(CGROUPS, path, 'cpu.max')).split(' ');
      const [quota, period] = words.map(Number);
      if (quota > 0 && period > 0) least = Math.min(least, quota / period);
      if (path === '/') break;
    }
  }
  return least;
}

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
