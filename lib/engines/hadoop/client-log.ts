import { keepEnds } from '../../process/log.ts';
import { LOG_LINE, STACK_LINE } from '../../storage/hadoop/fs-failure.ts';
import type { Split } from './submission.ts';

/** A task attempt, as far as the logs describe it. */
export interface Attempt {
  /** `attempt_1700000000000_0002_m_000000_0` */
  id: string;
  /** What Hadoop says of its failure, less the stack traces. */
  diagnostics: string[];
  split?: Split;
  stderr: string[];
}

const JAVA_FAULT = /^(Caused by: |Error: )?(java|org\.apache)\.[\w.$]+(Exception|Error)\b/;

/** Follows what `hadoop jar` writes to stderr. In local mode that holds the tasks' own logs and stderr too. */
export class ClientLog {
  jobId?: string;
  trackingUrl?: string;
  mapped = 0;
  reduced = 0;
  hasEnded = false;
  /** A server that the client keeps failing to reach. */
  waitingFor?: string;
  /** Errors that concern the whole job. */
  readonly errors: string[] = [];
  private readonly failed: Attempt[] = [];
  private running?: Attempt;
  private fatalTask?: string;
  /** The list that takes lines with no time stamp, which continue the last message. */
  private continued: string[] = this.errors;

  get isLocalMode(): boolean {
    return this.jobId?.startsWith('job_local') ?? false;
  }

  get applicationId(): string | undefined {
    return this.isLocalMode ? undefined : this.jobId?.replace('job', 'application');
  }

  /** The attempt that failed the job. Other tasks may have failed and then succeeded on a retry. */
  get fatalAttempt(): Attempt | undefined {
    const { fatalTask } = this;
    if (this.isLocalMode) return this.failed[0] ?? this.running;
    if (fatalTask === undefined) return undefined;
    // The client may stop listening before it hears of the last attempt, which is the only one if there are no retries.
    const heard = this.failed.findLast(({ id }) => id.startsWith(fatalTask));
    return heard ?? { id: `${fatalTask}_0`, diagnostics: [], stderr: [] };
  }

  read(line: string): void {
    const [, level, message] = LOG_LINE.exec(line) ?? [];
    if (level) return this.readMessage(level, message);
    if (STACK_LINE.test(line)) return;
    const { running } = this;
    if (!running) return keepEnds(this.continued, line);
    keepEnds(JAVA_FAULT.test(line) ? running.diagnostics : running.stderr, line);
  }

  private readMessage(level: string, message: string): void {
    const found = (pattern: RegExp): string[] => pattern.exec(message)?.slice(1) ?? [];
    this.jobId ??= found(/^(?:Submitting tokens for job|Running job): (job_\w+)/)[0];
    this.trackingUrl ??= found(/^The url to track the job: (\S+)/)[0];
    this.waitingFor = found(/^Retrying connect to server: (\S+?)\.? /)[0] ?? this.waitingFor;
    const percents = found(/^ map (\d+)% reduce (\d+)%/).map(Number);
    if (percents.length > 0) [this.mapped, this.reduced] = percents.map((percent) => percent / 100);

    this.continued = message.startsWith('Counters: ') ? [] : this.errors;
    const [failedId] = found(/^Task Id : (attempt_\w+), Status : FAILED/);
    if (failedId) {
      this.failed.push({ id: failedId, diagnostics: (this.continued = []), stderr: [] });
    }
    const [state, reason] = found(/^Job \S+ failed with state (\w+) due to: (.*)/);
    if (state) keepEnds(this.errors, `${state}: ${reason}`);
    this.hasEnded ||= state !== undefined;
    this.fatalTask ??= found(/due to: Task failed task(_\w+)/).map((id) => `attempt${id}`)[0];
    if (level === 'ERROR' && message !== 'Job not successful!') keepEnds(this.errors, message);
    if (this.isLocalMode) this.readLocalTask(message);
  }

  /** Local mode runs one task at a time, and says that one failed only by not saying that it finished. */
  private readLocalTask(message: string): void {
    const { running } = this;
    const started = /^Starting task: (attempt_\w+)/.exec(message)?.[1];
    if (running) running.split ??= splitIn(message);
    if (message.startsWith('Finishing task: ')) this.running = undefined;
    else if (started || message.endsWith('task executor complete.')) {
      if (running) this.failed.push(running);
      this.running = started ? { id: started, diagnostics: [], stderr: [] } : undefined;
    }
    // The exception of the first task that failed comes under the job's name, after all the tasks.
    if (message === this.jobId && this.failed.length > 0) this.continued = this.failed[0].diagnostics;
  }
}

/** `Processing split: hdfs://namenode/prices.csv:0+1024` */
export function splitIn(line: string): Split | undefined {
  const [, file, start, length] = /Processing split: (.+):(\d+)\+(\d+)$/.exec(line) ?? [];
  return file ? { file, start: Number(start), length: Number(length) } : undefined;
}
