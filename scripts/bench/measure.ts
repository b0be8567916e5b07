import { rmSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Contender } from './case.ts';
import { execute } from './data-folder.ts';

export interface Measurement {
  wallSeconds: number;
  /** Of the process and all that it started. */
  cpuSeconds: number;
  /** The resident size of the largest of those processes, at its peak. */
  peakBytes: number;
}

// Node cannot ask what a child used. wait4(2) can, and covers the child's own children.
const TIMER = `
import json, os, subprocess, sys, time
# Node reads these certificates at every start, which no timed command needs.
os.environ.pop("NODE_EXTRA_CA_CERTS", None)
with open("stdout", "wb") as stdout:
    start = time.perf_counter()
    child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=stdout)
    _, status, usage = os.wait4(child.pid, 0)
    wall = time.perf_counter() - start
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"wallSeconds": wall, "cpuSeconds": usage.ru_utime + usage.ru_stime, "peakBytes": peak}))
sys.exit(status != 0)`;

/** Runs a contender once, in a folder that is emptied first. */
export function measure({ command }: Contender, folder: string): Measurement {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return JSON.parse(execute(['python3', '-c', TIMER, ...command], folder)) as Measurement;
}

/** The file that holds what a contender answered when it last ran in a folder. */
export function answerOf({ answer }: Contender, folder: string): string {
  if (answer !== undefined) execute(['sh', '-c', `(${answer}) > stdout`], folder);
  return join(folder, 'stdout');
}

/** Median times, and the highest peak. */
export function summarize(runs: Measurement[]): Measurement {
  return {
    wallSeconds: median(runs.map((run) => run.wallSeconds)),
    cpuSeconds: median(runs.map((run) => run.cpuSeconds)),
    peakBytes: Math.max(...runs.map((run) => run.peakBytes)),
  };
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
