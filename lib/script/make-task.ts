import { Failure } from '../base/errors.ts';
import { escapeField, escapeText } from '../protocol/escapes.ts';
import { joinKey, textOf, type Output } from './output.ts';
import type { Reporter } from './reporter.ts';
import { shapeOf } from './result-columns.ts';
import { resultWriter, type Role } from './result-writer.ts';
import type { AnySpec, Task } from './task.ts';

export function makeTask(
  { job, writes }: AnySpec,
  values: Task['options'],
  role: Role,
  output: Output,
  reporter: Reporter,
): Task {
  const writesResult = writes === 'result';
  // A combiner runs any number of times, so nothing that it counts means anything.
  const counts = role !== 'combiner';
  return {
    options: guarded(values, Object.keys(job.options)),
    side: {},
    emit: writesResult && role !== 'combiner' ? resultEmitter(Object.keys(job.columns), output) : recordEmitter(output),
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

/** The tab is always there, as Hadoop would add it. */
function recordEmitter(output: Output): Task['emit'] {
  return (key, value = '') => output.write(`${joinKey(key, escapeField)}\t${textOf(value, escapeField)}\n`);
}

/** Only the ranking step, which has no columns of its own, passes on cells that are already formatted. */
function resultEmitter(columns: string[], output: Output): Task['emit'] {
  if (columns.length === 0) return (cells) => output.write(`${joinKey(cells, escapeText)}\n`);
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
