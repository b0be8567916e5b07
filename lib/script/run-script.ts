import { basename } from 'node:path';
import type { InputOverrides } from '../input/reading.ts';
import type { Period } from '../base/calendar.ts';
import { describeError, Failure } from '../base/errors.ts';
import { formatNote } from '../protocol/notes.ts';
import { shortened } from '../base/text.ts';
import { helpOf, parseArguments, type Arguments, type Usage } from './arguments.ts';
import { BUDGET_OPTIONS, type Budget } from './budget.ts';
import { ReaderGone, writeStdout } from './descriptors.ts';
import { startHeartbeat } from './heartbeat.ts';
import { INPUT_OPTIONS } from './input-options.ts';
import { makeTask } from './make-task.ts';
import { option, parseOptions, periodIn, type Options } from '../base/options.ts';
import { Output } from './output.ts';
import { Reporter } from './reporter.ts';
import type { Role } from './result-writer.ts';
import { givenStepRules } from './step-rules.ts';
import type { AnySpec, Input, ScriptJob, Task } from './task.ts';

/** A running script's state, for the library's own use. */
export interface Script {
  job: ScriptJob;
  role: Role;
  task: Task;
  args: Arguments;
  output: Output;
  reporter: Reporter;
  period: Period;
  overrides: InputOverrides;
  budget: Budget;
  /** The row or record that the job's own code is at, for the report of a crash. */
  place?: () => string | undefined;
}

interface Kind {
  name: 'mapper' | 'reducer';
  reads: string;
  /** The job's input that arrives on stdin, if one does. */
  input?: Input;
}

const ROLE_OPTIONS = {
  role: option.choice("who reads this script's rows next; engines set it", ['final', 'combiner', 'unranked'], {
    default: 'final',
  }),
};

/** All that surrounds a mapper's or a reducer's own work: arguments, side inputs, counters, errors and the exit code. */
export function runScript(spec: AnySpec, kind: Kind, work: (script: Script) => Promise<void> | void): void {
  const usage = usageOf(spec, kind);
  const output = new Output();
  const reporter = new Reporter(usage.script, output);

  let running: Script | undefined;
  const main = async (): Promise<void> => {
    const args = parseArguments(usage, process.argv.slice(2));
    if (args.help) return writeStdout(helpOf(usage));
    const script = (running = prepare(spec, usage.options, args, output, reporter));
    if (script.role !== 'combiner') checkWrites(spec, kind);
    await startHeartbeat();
    for (const [name, load] of Object.entries(spec.side ?? {})) {
      // Loaded only here, so that most reducers start without the input layer.
      const { loadSide } = await import('./side-inputs.ts');
      Object.assign(script.task.side, { [name]: load((await loadSide(name, script)) as never) });
    }
    await work(script);
    reporter.finish();
    output.flush();
  };
  // Later, so that the script's own module has finished, wherever in it this was called.
  setImmediate(() => {
    main().catch((error: unknown) => {
      if (error instanceof ReaderGone) process.exit(0);
      reporter.say(describeError(error));
      const place = error instanceof Failure ? undefined : running?.place?.();
      if (place) reporter.say(`it was at ${shortened(place, 500)}`);
      if (reporter.isBare && output.hasWritten && spec.writes !== 'result') warnNextReducer();
      process.exit(error instanceof Failure ? error.exitCode : 1);
    });
  });
}

function usageOf({ job, writes, takes = [], side = {} }: AnySpec, kind: Kind): Usage {
  const sides = Object.keys(side);
  const columns = Object.keys(job.columns).join(', ');
  const inputs = [kind.input, ...sides.map((name) => job.inputs[name])].filter((input) => input !== undefined);
  const tables = inputs.filter((input) => typeof input === 'object');
  const taken = [...(tables.some(({ period }) => period) ? ['from', 'to'] : []), ...takes];
  return {
    script: basename(process.argv[1] ?? kind.name, '.cjs'),
    about: `A ${kind.name} of ${job.name}.`,
    reads: kind.reads,
    writes: writes === 'result' && columns ? `the result: ${columns}` : writes,
    options: {
      ...Object.fromEntries(Object.entries(job.options).filter(([name]) => taken.includes(name))),
      ...(inputs.length > 0 && BUDGET_OPTIONS),
      ...(tables.length > 0 && INPUT_OPTIONS),
      ...((writes === 'result' || kind.name === 'reducer') && ROLE_OPTIONS),
    },
    sides,
    takesFiles: kind.input !== undefined,
  };
}

function prepare(spec: AnySpec, accepted: Options, args: Arguments, output: Output, reporter: Reporter): Script {
  const options = parseOptions(accepted, args.texts);
  const { role } = parseOptions(ROLE_OPTIONS, args.texts);
  const task = makeTask(spec, options, role, output, reporter);
  const [overrides, budget] = [parseOptions(INPUT_OPTIONS, args.texts), parseOptions(BUDGET_OPTIONS, args.texts)];
  return { job: spec.job, role, task, args, output, reporter, period: periodIn(accepted, options), overrides, budget };
}

function checkWrites({ writes }: AnySpec, kind: Kind): void {
  const writer = givenStepRules()?.writer;
  if (writer === undefined || (writer === kind.name) === (writes === 'result')) return;
  throw new Failure(
    writes === 'result'
      ? 'this script writes the result, but is not the last of its job. Say in `writes` what it emits, and use emit().'
      : "this is the last script of its job. Declare writes: 'result', and write rows with result().",
  );
}

/** A shell reports only the last command of a pipe, which would otherwise make a result of half the input. */
function warnNextReducer(): void {
  try {
    writeStdout(formatNote({ kind: 'failed' }, 0, 0));
  } catch {
    // Stdout may be what failed.
  }
}
