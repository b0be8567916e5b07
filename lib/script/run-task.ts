import { readFileSync } from 'node:fs';
import { describeError, Failure } from '../base/errors.ts';
import { option, parseOptions, periodIn } from '../base/options.ts';
import { shortened } from '../base/text.ts';
import type { Layout } from '../input/layout.ts';
import { formatNote } from '../protocol/notes.ts';
import { readTaskEnvironment, type StepRules } from '../protocol/task-environment.ts';
import { helpOf, parseArguments, type Usage } from './arguments.ts';
import { BUDGET_OPTIONS } from './budget.ts';
import { makeTask, type TaskContext } from './context.ts';
import { INPUT_OPTIONS } from './input-options.ts';
import { OutputClosed, pathIn, type TaskIo } from './io.ts';
import { Output } from './output.ts';
import { Reporter } from './reporter.ts';
import type { AnySpec, Input } from './task.ts';

/**
 * What `mapperTask` and `reducerTask` make of a script. It holds no state, so it can be run many times. It brings its
 * own `work`, so that a reducer's bundle leaves out the code of mappers.
 */
export interface TaskSpec {
  kind: 'mapper' | 'reducer';
  script: AnySpec;
  /** What its input holds, for `--help`. */
  reads: string;
  /** The job's input that a mapper reads. */
  input?: Input;
  /** The side inputs that `work` loads for itself, in place of the script's `side`. */
  sides?: readonly string[];
  work: (context: TaskContext) => Promise<void>;
}

const ROLE_OPTIONS = {
  role: option.choice("who reads this script's rows next; engines set it", ['final', 'combiner', 'unranked'], {
    default: 'final',
  }),
};

/** Runs a mapper or a reducer to the end of its input. If it fails, it logs why and rejects with the same error. */
export async function runTask(spec: TaskSpec, io: TaskIo): Promise<void> {
  const { script } = spec;
  const environment = readTaskEnvironment<Layout>(io.env, (path) => readFileSync(pathIn(io, path), 'utf8'));
  const output = new Output(io.write);
  const reporter = new Reporter(io, environment, output);
  let context: TaskContext | undefined;
  try {
    const usage = usageOf(spec, io.name);
    const args = parseArguments(usage, io);
    if (args.help) return io.write(helpOf(usage));
    const options = parseOptions(usage.options, args.texts);
    const { role } = parseOptions(ROLE_OPTIONS, args.texts);
    const task = makeTask(script, options, role, output, reporter);
    const [overrides, budget] = [parseOptions(INPUT_OPTIONS, args.texts), parseOptions(BUDGET_OPTIONS, args.texts)];
    const period = periodIn(usage.options, options);
    context = { io, environment, job: script.job, role, task, args, output, reporter, period, overrides, budget };
    if (role !== 'combiner') checkWrites(spec, environment.rules?.writer);
    for (const [name, load] of Object.entries(script.side ?? {})) {
      // Loaded only here, so that most reducers start without the input layer.
      const { loadSide } = await import('./side-inputs.ts');
      Object.assign(task.side, { [name]: load((await loadSide(name, context)) as never) });
    }
    await spec.work(context);
    reporter.finish();
    output.flush();
  } catch (error) {
    if (error instanceof OutputClosed) throw error;
    reporter.say(describeError(error));
    const place = error instanceof Failure ? undefined : context?.place?.();
    if (place) reporter.say(`it was at ${shortened(place, 500)}`);
    if (reporter.isStandalone && output.hasWritten && script.writes !== 'result') warnNextReducer(io);
    throw error;
  }
}

function usageOf(spec: TaskSpec, name: string): Usage {
  const { job, writes, takes = [], side = {} } = spec.script;
  const { sides = Object.keys(side) } = spec;
  const columns = Object.keys(job.columns).join(', ');
  const inputs = [spec.input, ...sides.map((name) => job.inputs[name])].filter((input) => input !== undefined);
  const tables = inputs.filter((input) => typeof input === 'object');
  const taken = [...(tables.some(({ period }) => period) ? ['from', 'to'] : []), ...takes];
  return {
    script: name,
    about: `A ${spec.kind} of ${job.name}.`,
    reads: spec.reads,
    writes: writes === 'result' && columns ? `the result: ${columns}` : writes,
    options: {
      ...Object.fromEntries(Object.entries(job.options).filter(([name]) => taken.includes(name))),
      ...(inputs.length > 0 && BUDGET_OPTIONS),
      ...(tables.length > 0 && INPUT_OPTIONS),
      ...((writes === 'result' || spec.kind === 'reducer') && ROLE_OPTIONS),
    },
    sides,
    takesFiles: spec.input !== undefined,
  };
}

function checkWrites({ kind, script: { writes } }: TaskSpec, writer?: StepRules['writer']): void {
  if (writer === undefined || (writer === kind) === (writes === 'result')) return;
  throw new Failure(
    writes === 'result'
      ? 'this script writes the result, but is not the last of its job. Say in `writes` what it emits, and use emit().'
      : "this is the last script of its job. Declare writes: 'result', and write rows with result().",
  );
}

/** A shell reports only the last command of a pipe, which would otherwise make a result of half the input. */
function warnNextReducer(io: TaskIo): void {
  try {
    io.write(formatNote({ kind: 'failed' }, 0, 0));
  } catch {
    // The output may be what failed, and the first error is already logged.
  }
}
