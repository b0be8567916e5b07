import { type CounterLimits, counterLimitsOf, type Counters, parseReport, shortenName } from '../../hadoop/counters.ts';
import { Failure } from '../../base/errors.ts';
import { integerOf, type Properties } from '../../hadoop/properties.ts';
import type { StepRun } from './step-run.ts';
import { TaskLog } from '../../process/log.ts';

/** Takes a task's counters and status out of its stderr, and keeps the rest as its log. */
export class TaskReports {
  readonly log: TaskLog;
  /** Starts each line that is a report. */
  readonly prefix: string;
  status: string = '';
  private readonly run: StepRun;
  private readonly counters: Counters;
  private readonly limits: CounterLimits;
  private readonly statusLength: number;

  constructor(run: StepRun, counters: Counters) {
    const properties: Properties = run.step.properties;
    this.run = run;
    this.counters = counters;
    this.limits = counterLimitsOf(properties);
    this.prefix = properties['stream.stderr.reporter.prefix'] ?? 'reporter:';
    this.statusLength = integerOf(properties, 'mapreduce.task.max.status.length', 512);
    this.log = new TaskLog(this.prefix, (line) => this.take(line));
  }

  private take(line: string): void {
    const report = parseReport(line);
    if (!report) {
      this.run.workers.warn(
        'malformed report',
        `Hadoop drops the line "${this.prefix}${line.slice(0, 200)}". Write ${this.prefix}status:TEXT or ` +
          `${this.prefix}counter:GROUP,NAME,AMOUNT, with a whole amount and no other comma.`,
      );
    } else if (report.kind === 'status') this.status = report.text.slice(0, this.statusLength);
    else {
      const group = this.shortened(report.group, this.limits.groupLength);
      this.counters.add(group, this.shortened(report.name, this.limits.nameLength), report.amount);
      checkCounterLimits(this.counters, this.limits, this.run.step.reducers);
    }
  }

  private shortened(name: string, limit: number): string {
    const kept = shortenName(name, limit);
    if (kept !== name)
      this.run.workers.warn('long name', `Hadoop cuts a counter's name to "${kept}", so names may merge.`);
    return kept;
  }
}

/** Hadoop's own counters of bytes read and written, and of shuffle errors, use up part of the limits. */
export function checkCounterLimits(counters: Counters, limits: CounterLimits, reducers: number): void {
  const [builtIn, builtInGroups] = reducers > 0 ? [8, 3] : [2, 2];
  const refuse = (what: string, limit: number, taken: number, property: string): never => {
    throw new Failure(
      `too many ${what}. Hadoop allows ${limit} (mapreduce.job.counters.${property}) and uses ${taken} itself. ` +
        'Do not make counter names from data.',
    );
  };
  if (counters.size === 0) return;
  if (counters.size + builtIn > limits.counters) refuse('counters', limits.counters, builtIn, 'max');
  if (counters.groups.size + builtInGroups > limits.groups) {
    refuse('counter groups', limits.groups, builtInGroups, 'groups.max');
  }
}
