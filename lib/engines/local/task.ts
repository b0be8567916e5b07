import type { ChildProcess, SpawnOptions } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { taskTimeoutOf } from '../../hadoop/properties.ts';
import { type Exit, exitOf } from '../../process/child.ts';
import { bytesReadBy, cpuMarkOf, Watchdog } from '../../process/watchdog.ts';
import type { TaskFailure } from '../task-failure.ts';
import { Counts, type StepRun } from './step-run.ts';
import { TaskReports } from './task-reports.ts';

// A process that left its group can hold a pipe open for ever, so a stopped task's pipes are closed after this long.
const PIPE_GRACE_MS = 500;

export interface TaskId {
  kind: 'map' | 'reduce';
  number: number;
  attempt: number;
  /** Tasks that run at once have different slots. */
  slot: number;
}

export interface Ending extends Exit {
  /** Why the program could not be started. */
  error?: Error;
}

/** Why a task failed. It becomes a report once the task's stderr is complete. */
export class TaskFault extends Error {
  readonly details: Partial<TaskFailure>;
  /** Whether another attempt could end differently. */
  readonly isRetryable: boolean;

  constructor(details: Partial<TaskFailure>, isRetryable: boolean = false) {
    super(details.cause);
    this.details = details;
    this.isRetryable = isRetryable;
  }
}

/** One attempt at a task: its processes, its signs of life, and the first thing that went wrong. */
export class Task {
  readonly run: StepRun;
  readonly id: TaskId;
  readonly counts: Counts = new Counts();
  readonly reports: TaskReports;
  readonly watchdog: Watchdog;
  error: Error | undefined;
  /** How much of its input has been handed over. */
  bytesDone: number = 0;
  /** What its next process gets beside the step's variables. */
  variables: Record<string, string> = {};
  private readonly endings = new Map<ChildProcess, Promise<Ending>>();
  private readonly computing = new Set<number>();
  private readonly pipes: (Readable | Writable)[] = [];
  private reader: number | undefined;

  constructor(run: StepRun, id: TaskId) {
    this.run = run;
    this.id = id;
    this.reports = new TaskReports(run, this.counts.scripts);
    this.watchdog = new Watchdog(taskTimeoutOf(run.step.properties), () => [...this.computing].map(cpuMarkOf).join());
  }

  start(program: string, args: readonly string[], options: SpawnOptions): [ChildProcess, Promise<Ending>] {
    this.touch();
    const child = this.run.workers.processes.start(program, args, {
      ...options,
      env: { ...options.env, ...this.variables },
    });
    const ending = exitOf(child).catch((error: Error) => ({ error }));
    this.endings.set(child, ending);
    this.own(child.stdin, child.stdout, child.stderr);
    return [child, ending];
  }

  /** Ends what a finished process left running. */
  release(child: ChildProcess): void {
    this.run.workers.processes.end(child);
    this.computing.delete(child.pid ?? 0);
  }

  /** These are closed when the task ends. Whoever reads or writes them sees their errors. */
  own(...pipes: (Readable | Writable | null | undefined)[]): void {
    for (const pipe of pipes) if (pipe) this.pipes.push(pipe.on('error', () => {}));
  }

  /** Notes progress. It throws once the task is stopped, which ends any loop that calls it. */
  touch(): void {
    if (this.error) throw this.error;
    this.watchdog.touch();
  }

  /** Lets a process's use of the CPU count as progress. */
  watchCpu({ pid }: ChildProcess): void {
    if (pid !== undefined) this.computing.add(pid);
  }

  /** Takes progress from how much a process has read, for one whose input does not pass through this process. */
  watchReading({ pid }: ChildProcess): void {
    this.reader = pid;
  }

  checkReading(): void {
    if (this.reader !== undefined) this.bytesDone = Math.max(this.bytesDone, bytesReadBy(this.reader));
  }

  /** Waits for all, so that nothing still writes when the task is over. The first to fail stops the others. */
  async all(...work: Promise<unknown>[]): Promise<void> {
    await Promise.all(work.map((promise) => promise.catch((error: unknown) => this.stop(error))));
    this.touch();
  }

  stop(error: unknown): void {
    if (this.error) return;
    this.error = error as Error;
    for (const child of this.endings.keys()) this.release(child);
    setTimeout(() => this.closePipes(), PIPE_GRACE_MS).unref();
  }

  async close(): Promise<void> {
    for (const child of this.endings.keys()) this.release(child);
    await Promise.all(this.endings.values());
    this.closePipes();
  }

  private closePipes(): void {
    for (const pipe of this.pipes.splice(0)) pipe.destroy();
  }
}
