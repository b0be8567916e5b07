import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../../hadoop/step.ts';
import { TaskLog } from '../../process/log.ts';
import type { SortedRun } from '../../protocol/shuffle.ts';
import type { Run } from '../engine.ts';
import type { Task } from './task.ts';

/** One start of a script, and where its records came from. */
export interface RecordedScript {
  role: 'mapper' | 'combiner' | 'reducer';
  command: Command;
  /** What one of our own scripts merges in place of stdin. */
  runs?: SortedRun[];
}

/** A run for `mrpipe debug`, in which the local engine keeps what it needs to start a failed script again. */
export interface RecordedRun extends Run {
  /** The scripts that failed or were stopped, in the order in which they ended. */
  failedScripts: Recording[];
}

export function isRecorded(run: Run): run is RecordedRun {
  return 'failedScripts' in run;
}

/** What a script was given, and what it said. Its file lasts as long as the run's scratch folder. */
export class Recording {
  readonly task: Task;
  readonly script: RecordedScript;
  readonly variables: Record<string, string>;
  /** Holds its stdin, in whole records, at least as far as it had read. */
  readonly stdin: string;
  /** The task's own log mixes the mapper's lines with the combiner's. */
  readonly log: TaskLog;
  /** How long it ran before it failed. */
  durationMs: number = 0;
  private readonly startedAt = Date.now();
  private readonly run: RecordedRun;
  private readonly folder: string;

  constructor(run: RecordedRun, task: Task, script: RecordedScript) {
    this.run = run;
    this.task = task;
    this.script = script;
    this.variables = task.variables;
    this.log = new TaskLog(task.reports.prefix, () => {});
    this.folder = mkdtempSync(join(run.scratch, 'recording-'));
    this.stdin = join(this.folder, 'stdin');
    writeFileSync(this.stdin, '');
  }

  async *copying(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      appendFileSync(this.stdin, chunk);
      yield chunk;
    }
  }

  keep(): void {
    this.durationMs = Date.now() - this.startedAt;
    this.log.flush();
    this.run.failedScripts.push(this);
  }

  discard(): void {
    rmSync(this.folder, { recursive: true });
  }
}
