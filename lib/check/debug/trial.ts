import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describeError } from '../../base/errors.ts';
import type { Run } from '../../engines/engine.ts';
import type { Recording } from '../../engines/local/recorder.ts';
import { cutterFor } from '../../engines/local/records/script-pairs.ts';
import { runScript } from '../../engines/local/run-script.ts';
import { BrokenPipe } from '../../engines/local/script-input.ts';
import { Counts } from '../../engines/local/step-run.ts';
import { folderOf } from '../../engines/local/task-folder.ts';
import { Task, TaskFault } from '../../engines/local/task.ts';
import { Workers } from '../../engines/local/workers.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import type { Step } from '../../hadoop/step.ts';
import { TICK_MS } from '../../process/watchdog.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { OutOfTime } from './search.ts';
import { type Symptom, withoutNumbers } from './symptom.ts';

// Without these, one of our own scripts reads stdin and writes stdout.
const SHUFFLE_VARIABLES: string[] = [TASK_VARIABLES.shuffle, TASK_VARIABLES.receipts];

/** What differs from the failed task's own step. */
export interface Changes {
  /** What a map task reads. */
  ranges?: FileRange[];
  step?: Partial<Step>;
}

/** Starts a failed script again, as its task did, with other input. Nothing that it writes is kept. */
export class Trials {
  runs: number = 0;
  onRun: () => void = () => {};
  readonly recording: Recording;
  readonly signal: AbortSignal;
  private readonly workers: Workers;

  constructor(recording: Recording, run: Run) {
    const { scratch, signal } = run;
    // These runs are not recorded in their turn, and what they log is not shown.
    const defer: Run['defer'] = (cleanUp) => run.defer(cleanUp);
    this.recording = recording;
    this.signal = signal;
    this.workers = new Workers({ scratch, signal, defer, progress: { say() {}, update() {} } }, 1);
  }

  /** A fresh attempt at the failed task. */
  taskWith({ ranges, step }: Changes = {}): Task {
    const { workers, recording } = this;
    const { run, id } = recording.task;
    const output = join(workers.run.scratch, 'trial-output');
    const maps = ranges ? run.maps.with(id.number, ranges) : run.maps;
    const again = { ...run, maps, workers, counts: new Counts(), step: { ...run.step, ...step, output } };
    const task = new Task(again, id);
    const variables = Object.entries(recording.variables).filter(([name]) => !SHUFFLE_VARIABLES.includes(name));
    task.variables = Object.fromEntries(variables);
    return task;
  }

  /** How the script fails on this input, if it does. One that is still running at `deadline` throws `OutOfTime`. */
  async run(
    changes: Changes,
    input: AsyncIterable<Buffer> | undefined,
    deadline: number,
  ): Promise<Symptom | undefined> {
    const { signal } = this;
    const { role, command } = this.recording.script;
    const task = this.taskWith(changes);
    const output = cutterFor(task.run.step, role === 'mapper' ? 'map' : 'reduce', { add() {}, end() {} });
    const timer = setInterval(() => {
      if (signal.aborted) task.stop(signal.reason);
      else if (task.watchdog.hasTimedOut()) task.stop(new TaskFault({ cause: 'it timed out' }));
      else if (Date.now() >= deadline) task.stop(new OutOfTime());
    }, TICK_MS);
    this.runs++;
    this.onRun();
    await runScript(task, { role, command, input, output }).catch((error: unknown) => task.stop(error));
    clearInterval(timer);
    await task.close();
    for (const path of [folderOf(task), task.run.step.output])
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    signal.throwIfAborted();
    if (task.error instanceof OutOfTime) throw task.error;
    // A broken pipe depends on how much is left to read, and not on any record.
    return task.error && !(task.error instanceof BrokenPipe) ? symptomOf(task, task.reports.log.text()) : undefined;
  }
}

export function symptomOf({ error, watchdog }: Task, stderr: string): Symptom {
  const { cause = describeError(error), exitCode, signal } = error instanceof TaskFault ? error.details : {};
  const ending = watchdog.hasFired ? 'timeout' : (signal ?? exitCode?.toString() ?? withoutNumbers(cause) ?? '');
  return { cause, ending, stderr };
}
