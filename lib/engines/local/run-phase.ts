import { describeError, Failure } from '../../base/errors.ts';
import { counterLimitsOf } from '../../hadoop/counters.ts';
import { integerOf } from '../../hadoop/properties.ts';
import { ECHO_DELAY_MS } from '../../process/log.ts';
import { TICK_MS } from '../../process/watchdog.ts';
import { TaskFailed, type TaskFailure } from '../task-failure.ts';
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

/** Runs every task to success, or stops them all and reports the first failure that the job does not allow. */
export async function runPhase(run: StepRun, phase: Phase): Promise<void> {
  const { kind, sizes } = phase;
  const { step, workers } = run;
  // Our own scripts fail only for reasons that another attempt would meet again.
  const attempts = run.ownScripts ? 1 : integerOf(step.properties, `mapreduce.${kind}.maxattempts`, 4);
  // Each task counts for one byte more than its input, so that an empty one moves the bar too.
  const total = sizes.reduce((sum, size) => sum + size + 1, 0);
  const running = new Map<Task, { echoAt: number }>();
  const share = `mapreduce.${kind}.failures.maxpercent`;
  // Only YARN lets a share of tasks fail. Hadoop's local mode ends the job at the first.
  const isShareKept = !run.ownScripts && step.properties['mapreduce.framework.name'] !== 'local';
  const percentAllowed = isShareKept ? integerOf(step.properties, share, 0) : 0;
  const lost: TaskFailed[] = [];
  let [tasksDone, bytesDone] = [0, 0];

  const watchTasks = (): void => {
    let [done, status] = [bytesDone, ''];
    for (const [task, { echoAt }] of running) {
      if (Date.now() >= echoAt && task.id.attempt === 0) workers.echo(task.reports.log.takeUnshown());
      if (task.watchdog.hasTimedOut()) task.stop(timedOut(task));
      done += fractionOf(task, sizes[task.id.number]) * sizes[task.id.number];
      status ||= task.reports.status;
    }
    phase.onProgress(`${kind} ${tasksDone}/${sizes.length}${status && `: ${status}`}`, done / total);
  };
  const runTask = async (number: number, slot: number, signal: AbortSignal): Promise<void> => {
    let firstFailure: string | undefined;
    for (let attempt = 0; ; attempt++) {
      const task = new Task(run, { kind, number, attempt, slot });
      running.set(task, { echoAt: Date.now() + ECHO_DELAY_MS });
      await runAttempt(task, phase, signal).finally(() => running.delete(task));
      signal.throwIfAborted();
      if (!task.error) return accept(task, firstFailure);
      const failure = failureOf(task, task.error);
      const isLast = !(task.error instanceof TaskFault && task.error.isRetryable) || attempt + 1 >= attempts;
      // A fault of this machine, such as a full disk, is not one that the job has allowed.
      const isOwnFault = task.error instanceof TaskFault || task.error instanceof Failure;
      if (isLast && !(isOwnFault && 100 * (lost.length + 1) <= percentAllowed * sizes.length)) throw failure;
      phase.rollBack?.(task);
      if (isLast) {
        lost.push(failure);
        for (const name of ['Launched', 'Failed'])
          run.counts.engine.add('Job Counters ', `${name} ${kind} tasks`, attempt + 1);
        return;
      }
      firstFailure ??= failure.message;
    }
  };
  const timer = setInterval(watchTasks, TICK_MS);
  const runAndCount: typeof runTask = async (number, slot, signal) => {
    await runTask(number, slot, signal);
    tasksDone++;
    bytesDone += sizes[number] + 1;
  };
  await workers.each(sizes.length, runAndCount).finally(() => clearInterval(timer));
  if (lost.length === 0) return;
  workers.warn(
    share,
    `${lost.length} of ${sizes.length} ${kind} tasks failed, which ${share}=${percentAllowed} allows. ` +
      `The output lacks their records. At first, ${lost[0].message}`,
  );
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

function failureOf(task: Task, error: Error): TaskFailed {
  const { run, id } = task;
  return new TaskFailed({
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

// A fraction in the status wins over the bytes read, since a reducer may work long after it has read its input.
function fractionOf(task: Task, size: number): number {
  const [, percent, part, whole] = /(\d+)%|(\d+) of (\d+)/.exec(task.reports.status) ?? [];
  task.checkReading();
  const said = percent ? Number(percent) / 100 : Number(part) / Number(whole);
  return Math.min(1, Number.isNaN(said) ? task.bytesDone / (size || 1) : said);
}

function timedOut({ watchdog }: Task): TaskFault {
  return new TaskFault({
    cause: `it timed out after ${watchdog.timeoutMs / 1000} s without reading, writing or reporting anything`,
    advice:
      'If it was only slow, have it write reporter:status:TEXT to stderr, or raise -D mapreduce.task.timeout=MILLISECONDS.',
  });
}
