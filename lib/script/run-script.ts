import { basename } from 'node:path';
import type { InputOverrides } from '../input/reading.ts';
import type { Period } from '../protocol/calendar.ts';
import { describeError, Failure } from '../protocol/errors.ts';
import { formatNote } from '../protocol/notes.ts';
import { escapeField, escapeText } from '../protocol/text.ts';
import { helpOf, parseArguments, type Arguments, type Usage } from './arguments.ts';
import { BUDGET_OPTIONS, type Budget } from './budget.ts';
import { ReaderGone, writeStdout } from './descriptors.ts';
import { startHeartbeat } from './heartbeat.ts';
import { INPUT_OPTIONS } from './input-options.ts';
import { option, parseOptions, periodIn, type Options } from './options.ts';
import { joinKey, Output, textOf } from './output.ts';
import { Reporter } from './reporter.ts';
import { shapeOf } from './result-columns.ts';
import { resultWriter, type Role } from './result-writer.ts';
import { loadSide } from './side-inputs.ts';
import type { Input, ScriptJob, ScriptSpec, SideLoaders, Task } from './task.ts';

export type AnySpec = ScriptSpec<ScriptJob, string, SideLoaders>;

/** A running script's state, for the library's own use. */
export interface Script {
  job: ScriptJob;
  task: Task;
  args: Arguments;
  output: Output;
  reporter: Reporter;
  period: Period;
  overrides: InputOverrides;
  budget: Budget;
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

  const main = async (): Promise<void> => {
    const args = parseArguments(usage, process.argv.slice(2));
    if (args.help) return writeStdout(helpOf(usage));
    const script = prepare(spec, usage.options, args, output, reporter);
    await startHeartbeat();
    for (const [name, load] of Object.entries(spec.side ?? {}))
      Object.assign(script.task.side, { [name]: load((await loadSide(name, script)) as never) });
    await work(script);
    if (args.texts.role !== 'combiner') reporter.finish();
    output.flush();
  };
  // Later, so that the script's own module has finished, wherever in it this was called.
  setImmediate(() => {
    main().catch((error: unknown) => {
      if (error instanceof ReaderGone) process.exit(0);
      reporter.say(describeError(error));
      if (reporter.isBare && output.hasWritten && spec.writes !== 'result') warnNextReducer();
      process.exit(error instanceof Failure ? error.exitCode : 1);
    });
  });
}

function usageOf({ job, writes, takes = [], side = {} }: AnySpec, kind: Kind): Usage {
  const sides = Object.keys(side);
  const inputs = [kind.input, ...sides.map((name) => job.inputs[name])].filter((input) => input !== undefined);
  const tables = inputs.filter((input) => typeof input === 'object');
  const taken = [...(tables.some(({ period }) => period) ? ['from', 'to'] : []), ...takes];
  return {
    script: basename(process.argv[1] ?? kind.name, '.cjs'),
    about: `A ${kind.name} of ${job.name}.`,
    reads: kind.reads,
    writes:
      writes === 'result'
        ? `the result${Object.keys(job.columns)
            .map((name, i) => `${i ? ',' : ':'} ${name}`)
            .join('')}`
        : writes,
    options: {
      ...Object.fromEntries(Object.entries(job.options).filter(([name]) => taken.includes(name))),
      ...(inputs.length > 0 && BUDGET_OPTIONS),
      ...(tables.length > 0 && INPUT_OPTIONS),
      ...(writes === 'result' && ROLE_OPTIONS),
    },
    sides,
    takesFiles: kind.input !== undefined,
  };
}

function prepare(
  { job, writes }: AnySpec,
  accepted: Options,
  args: Arguments,
  output: Output,
  reporter: Reporter,
): Script {
  const options = parseOptions(accepted, args.texts);
  const role = options.role as Role | undefined;
  const task: Task = {
    options,
    side: {},
    emit:
      role === 'final'
        ? (key, value) =>
            output.write(`${joinKey(key, escapeText)}${value === undefined ? '' : `\t${textOf(value, escapeText)}`}\n`)
        : // The tab is always there, as Hadoop would add it.
          (key, value = '') => output.write(`${joinKey(key, escapeField)}\t${textOf(value, escapeField)}\n`),
    result: role ? resultWriter(shapeOf(job), role, output) : refuseResult(writes),
    sortedLater: role === 'unranked',
    count: (name, amount = 1) => reporter.count(name, amount),
    measure: (name, amount) => reporter.measure(name, amount),
    omit: (name, reason) => (role === 'combiner' ? undefined : reporter.omit(name, reason)),
    status: (text) => reporter.status(text),
  };
  const [overrides, budget] = [parseOptions(INPUT_OPTIONS, args.texts), parseOptions(BUDGET_OPTIONS, args.texts)];
  return { job, task, args, output, reporter, period: periodIn(accepted, options), overrides, budget };
}

function refuseResult(writes: string): () => never {
  return () => {
    throw new Failure(
      `result() was called by a script that writes "${writes}". Declare writes: 'result', or use emit().`,
    );
  };
}

/** A shell reports only the last command of a pipe, which would otherwise make a result of half the input. */
function warnNextReducer(): void {
  try {
    writeStdout(formatNote({ kind: 'failed' }, 0, 0));
  } catch {
    // Stdout may be what failed.
  }
}
