import type { Run } from '../engine.ts';
import { ProcessGroups } from '../../process/child.ts';

const ECHOED_LINES = 200;
const ECHOED_LINE_LENGTH = 2000;

/** What all the tasks of one run share: the cores, the child processes, and the limits on warnings and logs. */
export class Workers {
  readonly run: Run;
  readonly parallel: number;
  readonly processes: ProcessGroups = new ProcessGroups();
  private readonly warned = new Set<string>();
  private linesLeft = ECHOED_LINES;

  constructor(run: Run, parallel: number) {
    this.run = run;
    this.parallel = Math.max(1, parallel);
    run.defer(() => this.processes.close());
  }

  /** Calls `work` for each number below `count`, `parallel` at a time. No two calls have the same `slot` at once. */
  async each(count: number, work: (number: number, slot: number, signal: AbortSignal) => Promise<void>): Promise<void> {
    const failed = new AbortController();
    let next = 0;
    const slots = Array.from({ length: Math.min(count, this.parallel) }, async (_, slot) => {
      const signal = AbortSignal.any([this.run.signal, failed.signal]);
      while (next < count && !signal.aborted) {
        await work(next++, slot, signal).catch((error: unknown) => failed.abort(error));
      }
    });
    await Promise.all(slots);
    this.run.signal.throwIfAborted();
    failed.signal.throwIfAborted();
  }

  /** Warns once for each `topic`, however many tasks raise it. */
  warn(topic: string, message: string): void {
    if (!this.warned.has(topic)) this.run.progress.say(`mrpipe: warning: ${message}`);
    this.warned.add(topic);
  }

  /** Shows what a script logged, until the run has shown enough. */
  echo(log: string): void {
    if (log === '' || this.linesLeft < 0) return;
    const lines = log.replace(/\n$/, '').split('\n', this.linesLeft + 1);
    const shown = lines.slice(0, this.linesLeft).map((line) => line.slice(0, ECHOED_LINE_LENGTH));
    this.linesLeft -= lines.length;
    if (this.linesLeft < 0)
      shown.push(`mrpipe: the scripts logged more than ${ECHOED_LINES} lines. The rest is not shown.`);
    this.run.progress.say(shown.join('\n'));
  }
}
