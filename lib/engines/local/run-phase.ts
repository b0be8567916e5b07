import { counterLimitsOf } from '../../hadoop/counters.ts';
import { describeError, Failure } from '../../base/errors.ts';
import { integerOf } from '../../hadoop/properties.ts';
import { describeTaskFailure, type TaskFailure } from '../task-failure.ts';
import type { StepRun } from './step-run.ts';
import { clearTask } from './task-folder.ts';
import { checkCounterLimits } from './task-reports.ts';
import { Task, TaskFault, type TaskId } from './task.ts';
import { TaskWatch } from './task-watch.ts';

/** All the map tasks of a step, or all its reduce tasks. */
export interface Phase {
  kind: TaskId['kind'];
  /** Of each task's input, in bytes. */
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
      if (!(task.error instanceof TaskFault && task.error.mayPass) || attempt + 1 >= attempts)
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
  clearTask(task);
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
