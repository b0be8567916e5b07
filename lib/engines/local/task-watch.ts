import { integerOf } from '../../hadoop/properties.ts';
import type { StepRun } from './step-run.ts';
import { type Task, TaskFault } from './task.ts';

const TICK_MS = 100;
// A task that fails sooner than this has its log shown once, in the report of its failure.
const ECHO_DELAY_MS = 1500;

/** Looks at running tasks ten times a second: it moves the bar, shows their logs, and stops those that hang. */
export class TaskWatch {
  private readonly run: StepRun;
  private readonly sizes: number[];
  private readonly total: number;
  private readonly onProgress: (status: string, fraction: number) => void;
  private readonly timeout: number;
  private readonly running = new Map<Task, { echoAt: number; checkCpuAt: number }>();
  private readonly timer: NodeJS.Timeout;
  private tasksDone = 0;
  private bytesDone = 0;
  private tickedAt = Date.now();

  constructor(run: StepRun, sizes: number[], onProgress: (status: string, fraction: number) => void) {
    this.run = run;
    this.sizes = sizes;
    this.total = sizes.reduce((sum, size) => sum + size + 1, 0);
    this.onProgress = onProgress;
    this.timeout = integerOf(run.step.properties, 'mapreduce.task.timeout', 600_000);
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  async during(task: Task, work: () => Promise<void>): Promise<void> {
    this.running.set(task, { echoAt: Date.now() + ECHO_DELAY_MS, checkCpuAt: Date.now() + this.timeout / 4 });
    await work().finally(() => this.running.delete(task));
    if (task.error) return;
    this.tasksDone++;
    this.bytesDone += this.sizes[task.id.number] + 1;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const now = Date.now();
    // Time in which this process was stopped or the machine slept is no fault of a task.
    const lost = Math.max(0, now - this.tickedAt - 2 * TICK_MS);
    this.tickedAt = now;
    let [done, status] = [this.bytesDone, ''];
    for (const [task, due] of this.running) {
      task.activeAt = Math.min(now, task.activeAt + lost);
      if (now >= due.echoAt && task.id.attempt === 0) this.run.workers.echo(task.reports.log.takeUnshown());
      if (this.timeout > 0 && now >= due.checkCpuAt) {
        due.checkCpuAt = now + this.timeout / 4;
        task.checkCpu();
      }
      if (this.timeout > 0 && now - task.activeAt > this.timeout) task.stop(this.timedOut());
      done += this.fractionOf(task) * this.sizes[task.id.number];
      status ||= task.reports.status;
    }
    this.onProgress(`${this.tasksDone}/${this.sizes.length}${status && `: ${status}`}`, done / this.total);
  }

  // A reducer that works long after it has read its input can say how far it is.
  private fractionOf(task: Task): number {
    const [, percent, part, whole] = /(\d+)%|(\d+) of (\d+)/.exec(task.reports.status) ?? [];
    task.checkReading();
    const said = percent ? Number(percent) / 100 : Number(part) / Number(whole);
    return Math.min(1, Number.isNaN(said) ? task.bytesDone / (this.sizes[task.id.number] || 1) : said);
  }

  private timedOut(): TaskFault {
    return new TaskFault({
      cause: `it timed out after ${this.timeout / 1000} s without reading, writing or reporting anything`,
      advice:
        'If it was only slow, have it write reporter:status:TEXT to stderr, or raise -D mapreduce.task.timeout=MILLISECONDS.',
    });
  }
}
