import type { ChildProcess } from 'node:child_process';
import { withCommas } from '../../base/numbers.ts';
import type { Properties } from '../../hadoop/properties.ts';
import { CAN_MEASURE_MEMORY, memoryOf } from '../../process/watchdog.ts';
import type { Task } from './task.ts';

const MIB = 1 << 20;
const DEFAULT_MEGABYTES = 1024;
// A script can pass a small limit and end within a moment, while it takes a good while to fill the default.
const PAUSE_MS = { given: 10, default: 200 };

/** Warns if a script grows past its task's container, for which YARN would kill it. It watches until the script ends. */
export function watchMemory({ run, id }: Task, child: ChildProcess, role: string): void {
  const { pid } = child;
  if (pid === undefined || !CAN_MEASURE_MEMORY) return;
  const name = `mapreduce.${id.kind}.memory.mb`;
  const properties: Properties = run.step.properties;
  const given = [`mapreduce.${id.kind}.resource.memory-mb`, name, `mapred.job.${id.kind}.memory.mb`]
    .map((each) => Number(properties[each]))
    .find((megabytes) => megabytes > 0);
  const limit = given ?? DEFAULT_MEGABYTES;
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, memoryOf(pid))), given ? PAUSE_MS.given : PAUSE_MS.default);
  child.once('exit', () => {
    clearInterval(timer);
    const used = Math.ceil(peak / MIB);
    if (used <= limit) return;
    const enough = Math.ceil((2 * used) / DEFAULT_MEGABYTES) * DEFAULT_MEGABYTES;
    run.workers.warn(
      name,
      `the ${role} of ${id.kind} task ${id.number} took ${withCommas(used)} MB of memory, and ${name} allows ` +
        `${withCommas(limit)}${given ? '' : ' unless the cluster sets it'}. YARN kills such a task. Hold less in memory, ` +
        `or ask for room for the script and Hadoop's own JVM, as with -D ${name}=${enough}.`,
    );
  });
}
