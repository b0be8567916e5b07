import { nearest } from '../base/nearest.ts';
import { periodOptionsOf } from '../base/options.ts';
import { watchUnknownReads } from '../base/unknown-reads.ts';
import { fromVariables } from '../protocol/option-variables.ts';
import type { TaskIo } from './io.ts';
import type { Reporter } from './reporter.ts';
import type { ScriptJob } from './task.ts';

// A user's job is built with no type check, and an option that does nothing must not pass in silence.

/** Has a hand-written script's options warn of each name that is read and that the job lacks. */
export function watchUnknownOptions(values: object, job: ScriptJob, reporter: Reporter): void {
  const told = new Set<string>();
  watchUnknownReads(values, (name) => {
    if (told.has(name)) return;
    told.add(name);
    const cure = nearest(name, Object.keys(job.options));
    reporter.doubt(`a script reads the option "${name}", which the job does not have.${cure}`, true);
  });
}

/**
 * Where no input has a period, `--from` and `--to` do something only if the job's own code reads them. So this raises
 * a doubt for each that was given, and a read of it from `values`, in any task, dispels that.
 */
export function watchIdlePeriod(values: Record<string, unknown>, job: ScriptJob, io: TaskIo, reporter: Reporter): void {
  if (Object.values(job.inputs).some((input) => typeof input === 'object' && input.period !== undefined)) return;
  const given = fromVariables(job.options, io.env);
  for (const end of periodOptionsOf(job.options)) {
    const { value } = (Object.getOwnPropertyDescriptor(values, end) ?? {}) as { value?: number };
    if (given[end] === undefined && !Number.isFinite(value)) continue;
    const warning =
      `--${end} left out no row, as no input has a period and the job did not read the option. ` +
      "Name the input's date, as in select([...], { period: 'day' }).";
    reporter.doubt(warning, true);
    if (value === undefined) continue;
    let isRead = false;
    Object.defineProperty(values, end, {
      get() {
        if (!isRead) reporter.doubt(warning, false);
        isRead = true;
        return value;
      },
    });
  }
}
