import type { Period } from '../base/calendar.ts';
import { Failure } from '../base/errors.ts';
import type { Layout } from '../input/layout.ts';
import type { InputOverrides } from '../input/reading.ts';
import { escapeText } from '../protocol/escapes.ts';
import type { Receipt } from '../protocol/shuffle.ts';
import type { TaskEnvironment } from '../protocol/task-environment.ts';
import type { Arguments } from './arguments.ts';
import type { Budget } from './budget.ts';
import type { TaskIo } from './io.ts';
import type { Output } from './output.ts';
import type { Reporter } from './reporter.ts';
import { shapeOf } from './result-columns.ts';
import { resultWriter, type Role } from './result-writer.ts';
import type { AnySpec, ScriptJob, Task } from './task.ts';
import { type Key, writeRecord } from './values.ts';

/** A running task's state, for the library's own use. */
export interface TaskContext {
  io: TaskIo;
  environment: TaskEnvironment<Layout>;
  job: ScriptJob;
  role: Role;
  task: Task;
  args: Arguments;
  output: Output;
  reporter: Reporter;
  period: Period;
  overrides: InputOverrides;
  budget: Budget;
  /** What the task's receipt is to say of its input. */
  input: Pick<Receipt, 'read' | 'rejects'>;
  /** How many rows the task gave, where that is not the number of its records. */
  rowsOut?: number;
  /** The row or record that the job's own code is at, for the report of a crash. */
  place?: () => string | undefined;
}

/** What the job's own code is handed. */
export function makeTask(
  { job, writes }: AnySpec,
  values: Task['options'],
  role: Role,
  output: Output,
  reporter: Reporter,
  leastKeyFields: number,
): Task {
  const writesResult = writes === 'result';
  // A combiner runs any number of times, so its counts would differ from run to run.
  const counts = role !== 'combiner';
  return {
    options: guarded(values, Object.keys(job.options)),
    side: {},
    emit:
      writesResult && role !== 'combiner'
        ? resultEmitter(Object.keys(job.columns), output)
        : recordEmitter(output, leastKeyFields),
    result: writesResult
      ? resultWriter(shapeOf(job), role, output)
      : refusal(`result() was called by a script that writes "${writes}". Declare writes: 'result', or use emit().`),
    sortedLater: role === 'unranked',
    count: (name, amount = 1) => void (counts && reporter.count(name, amount)),
    measure: (name, amount) => reporter.measure(name, amount),
    omit: (name, reason) => void (counts && reporter.omit(name, reason)),
    status: (text) => reporter.status(text),
  };
}

export function refusal(message: string): () => never {
  return () => {
    throw new Failure(message);
  };
}

function recordEmitter(output: Output, leastKeyFields: number): Task['emit'] {
  return (key, value = '', further?: unknown) => {
    // forEach(emit) passes its list, Map or Set third.
    if (further !== undefined && !(Array.isArray(further) || further instanceof Map || further instanceof Set))
      throw new Failure('emit() takes a key and one value. Give several key fields, or several values, as a list.');
    // Hadoop would take the value for a key field, and give the reducer an empty one.
    if (leastKeyFields > 1 && value !== '' && (typeof key !== 'object' || key?.length < leastKeyFields))
      throw shortKey(key, leastKeyFields);
    writeRecord(output, key, value);
  };
}

function shortKey(key: Key, keyFields: number): Failure {
  return new Failure(
    `the key ${JSON.stringify(key)} has too few fields for a step with keyFields: ${keyFields}. Give every key that many.`,
  );
}

/** Only the ranking step, which has no columns of its own, passes on cells that are already formatted. */
function resultEmitter(columns: string[], output: Output): Task['emit'] {
  if (columns.length === 0) return (cells) => output.write(`${(cells as string[]).map(escapeText).join('\t')}\n`);
  return refusal(`emit() was called by a script that writes the result. Use result({ ${columns.join(', ')} }).`);
}

/** A user's job is built with no type check, and an option that it forgot to take must not read as undefined. */
function guarded(values: Task['options'], names: string[]): Task['options'] {
  const options = { ...values };
  for (const name of names.filter((each) => !(each in values))) {
    Object.defineProperty(options, name, {
      get: refusal(`this script uses the option ${name}. Add '${name}' to its \`takes\`.`),
    });
  }
  return options;
}
