import { statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { AGGREGATE_REDUCER, type Aggregator, aggregatorFor } from '../../../hadoop/aggregate.ts';
import { FIELD_SELECTION, mapOutputTypeOf } from '../../../hadoop/formats.ts';
import { integerOf, type Properties } from '../../../hadoop/properties.ts';
import type { Step } from '../../../hadoop/step.ts';
import { drain, runScript } from '../run-script.ts';
import { withSorted } from '../sort.ts';
import { type Task, TaskFault } from '../task.ts';
import { Unpacker } from './packed-lines.ts';
import { addText, type PairSink } from './pairs.ts';
import { ReduceInputWatch } from './reduce-input-watch.ts';
import { cutterFor, fieldSelector, joinerFor } from './script-pairs.ts';

export interface Reduction {
  /** Hadoop cuts and joins a combiner's lines as it does a reducer's. */
  role: 'combiner' | 'reducer';
  /** Files of packed lines. */
  files: string[];
  output: PairSink;
  onGroup?: Unpacker['onGroup'];
}

/** Sorts pairs and passes them through a step's combiner or reducer: a command, a stock class, or the identity. */
export async function reduce(
  task: Task,
  { role, files, output, onGroup }: Reduction,
): Promise<{ groups: number; records: number }> {
  const { step } = task.run;
  const command = step[role];
  const joiner = joinerFor(step, 'reduce', mapOutputTypeOf(step));
  const builtIn = stockReducer(role, step, output);
  const watch = new ReduceInputWatch(step, joiner);
  const unpacker = new Unpacker(command ? watch : builtIn);
  if (onGroup) unpacker.onGroup = onGroup;
  const unsorted = files.reduce((sum, file) => sum + statSync(file).size, 0);
  let sorted = 0;
  const unpack = (chunk: Buffer): void => {
    sorted += chunk.length;
    unpacker.write(chunk);
    if (role === 'reducer') task.bytesDone += chunk.length;
  };
  async function* linesOf(lines: Readable): AsyncIterable<Buffer> {
    for await (const chunk of lines) {
      unpack(chunk as Buffer);
      if (joiner.lines.length > 0) yield joiner.lines.take();
    }
  }
  await withSorted(task, files, (lines) =>
    command
      ? runScript(task, { role, command, input: linesOf(lines), output: cutterFor(step, 'reduce', output) })
      : drain(task, lines, { write: unpack, end: () => builtIn.end() }),
  ).catch((error: unknown) => {
    watch.explain(task, role, unsorted === 0);
    throw error;
  });
  if (sorted !== unsorted) {
    throw new TaskFault({
      cause: `sort was given ${unsorted} bytes of records and gave back ${sorted}, although it reported success`,
      advice: 'Check which sort program is first on the PATH.',
    });
  }
  return unpacker;
}

function stockReducer(role: Reduction['role'], step: Step, output: PairSink): PairSink {
  const selects = role === 'reducer' && selectsFields(step);
  if (!selects && !aggregates(step)) return output;
  if (mapOutputTypeOf(step).every((type) => type === 'text')) {
    return selects
      ? fieldSelector(step, 'reduce', mapOutputTypeOf(step), output)
      : aggregateReducer(role, step.properties, output);
  }
  const cause = `the ${role} is a class that takes only text, and the mapper gives ${mapOutputTypeOf(step).join(' and ')}`;
  return failing(new TaskFault({ cause, advice: 'Use a -mapper that prints lines, such as cat.' }), output);
}

/** Fails at the first pair, as Hadoop does when it finds that a pair is of the wrong class. */
export function failing(fault: TaskFault, output: PairSink): PairSink {
  return {
    add() {
      throw fault;
    },
    end: () => output.end(),
  };
}

export function selectsFields({ properties }: Step): boolean {
  return properties['mapred.reducer.class'] === FIELD_SELECTION;
}

export function aggregates({ properties }: Pick<Step, 'properties'>): boolean {
  return properties['mapred.reducer.class'] === AGGREGATE_REDUCER;
}

export function hasCombiner(step: Step): boolean {
  return step.combiner !== undefined || aggregates(step);
}

/** Hadoop's `aggregate`. As a combiner it keeps whole keys, and knows no limit on unique values. */
function aggregateReducer(role: 'combiner' | 'reducer', properties: Properties, output: PairSink): PairSink {
  const mostUnique = role === 'reducer' ? integerOf(properties, 'aggregate.max.num.unique.values', Infinity) : Infinity;
  let key = Buffer.alloc(0);
  let group: { id: string; aggregator: Aggregator } | undefined;
  const closeGroup = (): void => {
    if (!group) return;
    const { id, aggregator } = group;
    const name = role === 'reducer' ? id : key;
    for (const value of (role === 'combiner' && aggregator.partials?.()) || [aggregator.report()]) {
      addText(output, name, value);
    }
  };
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      if (!group || key.compare(bytes, keyStart, keyEnd) !== 0) {
        closeGroup();
        key = Buffer.from(bytes.subarray(keyStart, keyEnd));
        group = aggregatorFor(key.toString(), mostUnique);
      }
      group.aggregator.add(bytes.toString('utf8', valueStart, valueEnd));
    },
    end() {
      closeGroup();
      return output.end();
    },
  };
}
