import type { Readable } from 'node:stream';
import { AGGREGATE_REDUCER } from '../../../hadoop/aggregate.ts';
import { framingOf } from '../../../hadoop/fields.ts';
import type { Step } from '../../../hadoop/step.ts';
import { drain, runScript } from '../run-script.ts';
import { withSorted } from '../sort.ts';
import type { Task } from '../task.ts';
import { aggregateReducer } from './aggregate-reducer.ts';
import { Unpacker } from './packed-lines.ts';
import { LineCutter, LineJoiner, type PairSink } from './pairs.ts';

export interface Reduction {
  /** Hadoop frames both alike. */
  role: 'combiner' | 'reducer';
  /** Of packed lines. */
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
