import { describeError, Failure } from '../../base/errors.ts';
import { counterLimitsOf } from '../../hadoop/counters.ts';
import { integerOf } from '../../hadoop/properties.ts';
import { ECHO_DELAY_MS } from '../../process/log.ts';
import { TICK_MS } from '../../process/watchdog.ts';
import { describeTaskFailure, type TaskFailure } from '../task-failure.ts';
import type { StepRun } from './step-run.ts';
import { commitTask } from './task-folder.ts';
import { checkCounterLimits } from './task-reports.ts';
import { Task, TaskFault, type TaskId } from './task.ts';

/** All the map tasks of a step, or all its reduce tasks. */
export interface Phase {
  kind: TaskId['kind'];
  /** The size of each task's input, in bytes. */
  sizes: number[];
  work(task: Task): Promise<void>;
  rollBack?(task: Task): void;
  onProgress(label: string, fraction: number): void;
}

/** Runs every task to success, or stops them all and reports the first that failed. */
export async function runPhase(run: StepRun, phase: Phase): Promise<void> {
  const { kind, sizes } = phase;
  const { step, workers } = run;
  // Our own scripts fail only for reasons that another attempt would meet again.
  const attempts = run.ownScripts ? 1 : integerOf(step.properties, `mapreduce.${kind}.maxattempts`, 4);
  const watch = new TaskWatch(run, sizes, (status, fraction) => phase.onProgress(`${kind} ${status}`, fraction));
  const runTask = async (number: number, slot: number, signal: AbortSignal): Promise<void> => {
    let firstFailure: string | undefined;
    for (let attempt = 0; ; attempt++) {
      const task = new Task(run, { kind, number, attempt, slot });
      await watch.during(task, () => runAttempt(task, phase, signal));
      signal.throwIfAborted();
      if (!task.error) return accept(task, firstFailure);
      const failure = describe(task, task.error);
      if (!(task.error instanceof TaskFault && task.error.isRetryable) || attempt + 1 >= attempts)
        throw new Failure(failure);
      firstFailure ??= failure;
      phase.rollBack?.(task);
    }
  };
  try {
    await workers.each(sizes.length, runTask);
  } finally {
    watch.close();
  }
}

async function runAttempt(task: Task, phase: Phase, signal: AbortSignal): Promise<void> {
  const stop = (): void => task.stop(signal.reason);
  signal.addEventListener('abort', stop);
  try {
    await phase.work(task);
  } catch (error) {
    task.stop(error);
  }
  signal.removeEventListener('abort', stop);
  await task.close();
  commitTask(task);
}

function accept({ run, id, counts, reports }: Task, firstFailure: string | undefined): void {
  const { workers, step } = run;
  workers.echo(reports.log.takeUnshown());
  if (firstFailure) workers.warn('retried', `a task passed only when it was run again. At first, ${firstFailure}`);
  run.counts.engine.add('Job Counters ', `Launched ${id.kind} tasks`, id.attempt + 1);
  run.counts.engine.addAll(counts.engine);
  run.counts.scripts.addAll(counts.scripts);
  checkCounterLimits(run.counts.scripts, counterLimitsOf(step.properties), step.reducers);
}

function describe(task: Task, error: Error): string {
  const { run, id } = task;
  return describeTaskFailure({
    step: run.step.name,
    task: `${id.kind} task ${id.number}${id.attempt > 0 ? ` (attempt ${id.attempt + 1})` : ''}`,
    input: id.kind === 'map' ? placeOf(task) : undefined,
    stderr: task.reports.log.text(),
    ...(error instanceof TaskFault ? error.details : { cause: describeError(error) }),
  });
}

function placeOf({ run, id }: Task): TaskFailure['input'] {
  const [{ path, start, length }, ...others] = run.maps[id.number];
  const file = run.nameOf?.(path) ?? path;
  return others.length > 0 ? { file: `${file} and ${others.length} more` } : { file, start, length };
}

/** Looks at running tasks ten times a second: it moves the bar, shows their logs, and stops those that hang. */
class TaskWatch {
  private readonly run: StepRun;
  private readonly sizes: number[];
  private readonly total: number;
  private readonly onProgress: (status: string, fraction: number) => void;
  private readonly echoTimes = new Map<Task, number>();
  private readonly timer: NodeJS.Timeout;
  private tasksDone = 0;
  private bytesDone = 0;

  constructor(run: StepRun, sizes: number[], onProgress: (status: string, fraction: number) => void) {
    this.run = run;
    this.sizes = sizes;
    this.total = sizes.reduce((sum, size) => sum + size + 1, 0);
    this.onProgress = onProgress;
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  async during(task: Task, work: () => Promise<void>): Promise<void> {
    this.echoTimes.set(task, Date.now() + ECHO_DELAY_MS);
    await work().finally(() => this.echoTimes.delete(task));
    if (task.error) return;
    this.tasksDone++;
    this.bytesDone += this.sizes[task.id.number] + 1;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    let [done, status] = [this.bytesDone, ''];
    for (const [task, echoAt] of this.echoTimes) {
      if (Date.now() >= echoAt && task.id.attempt === 0) this.run.workers.echo(task.reports.log.takeUnshown());
      if (task.watchdog.hasTimedOut()) task.stop(this.timedOut(task));
      done += this.fractionOf(task) * this.sizes[task.id.number];
      status ||= task.reports.status;
    }
    this.onProgress(`${this.tasksDone}/${this.sizes.length}${status && `: ${status}`}`, done / this.total);
  }

  // A fraction in the status wins over the bytes read, since a reducer may work long after it has read its input.
  private fractionOf(task: Task): number {
    const [, percent, part, whole] = /(\d+)%|(\d+) of (\d+)/.exec(task.reports.status) ?? [];
    task.checkReading();
    const said = percent ? Number(percent) / 100 : Number(part) / Number(whole);
    return Math.min(1, Number.isNaN(said) ? task.bytesDone / (this.sizes[task.id.number] || 1) : said);
  }

  private timedOut({ watchdog }: Task): TaskFault {
    return new TaskFault({
      cause: `it timed out after ${watchdog.timeoutMs / 1000} s without reading, writing or reporting anything`,
      advice:
        'If it was only slow, have it write reporter:status:TEXT to stderr, or raise -D mapreduce.task.timeout=MILLISECONDS.',
    });
  }
}
