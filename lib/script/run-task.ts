import { appendFileSync, readFileSync } from 'node:fs';
import { describeError, Failure } from '../base/errors.ts';
import { option, parseOptions, periodIn } from '../base/options.ts';
import { someOf } from '../base/numbers.ts';
import { shortened } from '../base/text.ts';
import type { Layout } from '../input/layout.ts';
import type { Receipt } from '../protocol/shuffle.ts';
import { readTaskEnvironment, type StepRules } from '../protocol/task-environment.ts';
import { notPassedWarning } from '../protocol/user-variables.ts';
import { helpOf, parseArguments, type Usage } from './arguments.ts';
import { BUDGET_OPTIONS } from './budget.ts';
import { makeTask, type TaskContext } from './context.ts';
import { inputOptionsBeside } from './input-options.ts';
import { OutputClosed, pathIn, type TaskIo } from './io.ts';
import { watchIdlePeriod, watchUnknownOptions } from './option-reads.ts';
import { Output } from './output.ts';
import { Reporter } from './reporter.ts';
import { openShuffle } from './shuffle.ts';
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
  /** Its process exits when it has finished, as the job's code has no place to close a client or a timer. */
  endsWithWork?: boolean;
  work: (context: TaskContext) => Promise<void>;
}

const ROLE_OPTIONS = {
  role: option.choice("who reads this script's rows next; engines set it", ['final', 'combiner', 'unranked'], {
    default: 'final',
  }),
};

/** Runs a mapper or a reducer to the end of its input. If it fails, it logs why and rejects with the same error. */
export async function runTask(spec: TaskSpec, given: TaskIo): Promise<void> {
  const { script } = spec;
  const environment = readTaskEnvironment<Layout>(given.env, (path) => readFileSync(pathIn(given, path), 'utf8'));
  const shuffle = openShuffle(given, environment.shuffle());
  const { io } = shuffle;
  const output = new Output(io.write);
  const reporter = new Reporter(io, environment, output);
  let context: TaskContext | undefined;
  try {
    const usage = usageOf(spec, io.name);
    const args = parseArguments(usage, io);
    if (args.help) return io.write(Buffer.from(helpOf(usage)));
    const options = parseOptions(usage.options, args.texts);
    const { role } = parseOptions(ROLE_OPTIONS, args.texts);
    const task = makeTask(
      script,
      options,
      role,
      output,
      reporter,
      spec.kind === 'mapper' ? (environment.rules?.keyFields ?? 1) : 1,
    );
    watchUnknownOptions(task.options, script.job, reporter);
    // A script that runs alone cannot know what the job's others read.
    if (!reporter.isStandalone) watchIdlePeriod(task.options, script.job, io, reporter);
    const [overrides, budget] = [
      parseOptions(inputOptionsBeside(script.job.options), args.texts),
      parseOptions(BUDGET_OPTIONS, args.texts),
    ];
    const period = periodIn(usage.options, options);
    context = {
      io,
      environment,
      job: script.job,
      role,
      task,
      args,
      output,
      reporter,
      period,
      overrides,
      budget,
      input: {},
    };
    if (role !== 'combiner') checkWrites(spec, environment.rules?.writer);
    for (const [name, load] of Object.entries(script.side ?? {})) {
      // Loaded only here, so that most reducers start without the input layer.
      const { loadSide } = await import('./side-inputs.ts');
      Object.assign(task.side, { [name]: load((await loadSide(name, context)) as never) });
    }
    await spec.work(context);
    finish(context, spec.kind, script.writes === 'result' && role === 'final');
    const wrote = { records: output.records + output.notes.count, bytes: output.bytesWritten };
    const receipt: Receipt = { kind: spec.kind, ...context.input, wrote, ...shuffle.end() };
    if (environment.receipts) appendFileSync(pathIn(io, environment.receipts), `${JSON.stringify(receipt)}\n`);
  } catch (error) {
    if (error instanceof OutputClosed) throw error;
    reporter.say(describeError(error));
    const place = error instanceof Failure ? undefined : context?.place?.();
    if (place) reporter.say(`it was at ${shortened(place, 500)}`);
    const lacked = reporter.step !== undefined ? (io.lackedVariables?.() ?? []) : [];
    if (lacked.length > 0)
      reporter.say(`it read ${someOf(lacked, 5)}, which it was not given. --env NAME passes a variable on`);
    throw error;
  }
}

function finish(context: TaskContext, kind: TaskSpec['kind'], wroteResult: boolean): void {
  const { io, job, output, reporter, role, input, rowsOut = output.records } = context;
  if (role !== 'combiner')
    reporter.note({ kind: 'task', role: kind, rows: rowsOut, bytesRead: input.read?.bytes ?? 0 });
  if (reporter.step !== undefined)
    for (const name of io.lackedVariables?.() ?? []) reporter.doubt(notPassedWarning(name), true);
  reporter.finish(Object.keys(job.inputs).length);
  output.flush();
  const size = { rows: output.records, bytes: output.bytesWritten - output.notes.bytes };
  if (wroteResult && size.rows > 0) reporter.note({ kind: 'result', ...size });
  output.flush();
  const refuse = (): never => {
    const error = new Failure(
      'the script wrote or counted something after it had finished. In reduce(), await all that does so. ' +
        'In map(), use no timer, callback or promise.',
    );
    io.abort?.(error);
    throw error;
  };
  output.close(refuse);
  reporter.close(refuse);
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
      ...(inputs.length > 0 && inputOptionsBeside(job.options)),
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
