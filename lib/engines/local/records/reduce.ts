import type { Readable } from 'node:stream';
import { AGGREGATE_REDUCER, type Aggregator, aggregatorFor } from '../../../hadoop/aggregate.ts';
import { framingOf } from '../../../hadoop/fields.ts';
import { integerOf, type Properties } from '../../../hadoop/properties.ts';
import type { Step } from '../../../hadoop/step.ts';
import { drain, runScript } from '../run-script.ts';
import { withSorted } from '../sort.ts';
import type { Task } from '../task.ts';
import { Unpacker } from './packed-lines.ts';
import { LineCutter, LineJoiner, type PairSink } from './pairs.ts';

export interface Reduction {
  /** Hadoop cuts and joins a combiner's lines as it does a reducer's. */
  role: 'combiner' | 'reducer';
  /** Files of packed lines. */
  files: string[];
  output: PairSink;
  onGroup?: Unpacker['onGroup'];
}

/** Sorts pairs and passes them through a step's combiner or reducer: a command, `aggregate`, or the identity. */
export async function reduce(
  task: Task,
  { role, files, output, onGroup }: Reduction,
): Promise<{ groups: number; records: number }> {
  const { step } = task.run;
  const command = step[role];
  const { mapOutput, reduceInput, reduceOutput } = framingOf(step);
  const joiner = new LineJoiner(reduceInput, !mapOutput.keyOnly);
  const builtIn = aggregates(step) ? aggregateReducer(role, step.properties, output) : output;
  const unpacker = new Unpacker(command ? joiner : builtIn);
  if (onGroup) unpacker.onGroup = onGroup;
  const unpack = (chunk: Buffer): void => {
    unpacker.write(chunk);
    if (role === 'reducer') task.bytesDone += chunk.length;
  };
  async function* linesOf(sorted: Readable): AsyncIterable<Buffer> {
    for await (const chunk of sorted) {
      unpack(chunk as Buffer);
      if (joiner.lines.length > 0) yield joiner.lines.take();
    }
  }
  await withSorted(task, files, (sorted) =>
    command
      ? runScript(task, { role, command, input: linesOf(sorted), output: new LineCutter(reduceOutput, output) })
      : drain(task, sorted, { write: unpack, end: () => builtIn.end() }),
  );
  return unpacker;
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
    const name = role === 'reducer' ? id : key.toString();
    const keyEnd = Buffer.byteLength(name);
    for (const value of (role === 'combiner' && aggregator.partials?.()) || [aggregator.report()]) {
      const pair = Buffer.from(name + value);
      output.add(pair, 0, keyEnd, keyEnd, pair.length);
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
