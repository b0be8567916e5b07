import { TASK_VARIABLES } from '../protocol/task-environment.ts';

// It runs in a thread of its own, as a computing script never returns to its event loop. It speaks only while the
// process uses the processor, so a script that is stuck waiting still times out.
const BEAT = `
const { writeSync } = require('node:fs');
const { workerData: pauseMs } = require('node:worker_threads');
let before = process.cpuUsage();
setInterval(() => {
  const { user, system } = process.cpuUsage(before);
  before = process.cpuUsage();
  const shareOfACore = (user + system) / 1000 / pauseMs;
  try {
    if (shareOfACore > 0.01) writeSync(2, 'reporter:status:computing\\n');
  } catch {}
}, pauseMs);`;

/** Keeps Hadoop from killing a task that is busy and silent. The local engine watches the processor itself. */
export async function startHeartbeat(): Promise<void> {
  const timeoutMs = Number(process.env.mapreduce_task_timeout);
  if (!(timeoutMs > 0) || process.env[TASK_VARIABLES.engine] === 'local') return;
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(BEAT, {
    eval: true,
    workerData: Math.min(timeoutMs / 5, 60_000),
    stdout: true,
    stderr: true,
  });
  await new Promise((resolve) => worker.once('online', resolve));
  worker.unref();
}
