import { AGGREGATE_REDUCER } from '../../../protocol/aggregate.ts';
import { framingOf } from '../../../protocol/fields.ts';
import type { Properties } from '../../../protocol/properties.ts';
import type { Command, Step } from '../../../protocol/step.ts';
import type { Dataflow } from '../dataflow.ts';
import { inputSeparatorOf, mapInputOf, mapLines } from '../map-input.ts';
import { drain, runScript } from '../run-script.ts';
import type { ShuffleFiles } from '../shuffle-files.ts';
import { withSorted } from '../sort.ts';
import type { StepRun } from '../step-run.ts';
import { type Task, TaskFault } from '../task.ts';
import { aggregateReducer } from './aggregate-reducer.ts';
import { Spills } from './combine.ts';
import { keysAreOffsets, MapOutput } from './map-output.ts';
import { Unpacker } from './packed-lines.ts';
import { LineCutter, type PairSink } from './pairs.ts';
import { PartWriter } from './part-writer.ts';
import { runSortedScript } from './sorted-script.ts';

/** The whole contract, for any script: each line is cut into a key and a value, and joined again, as Hadoop does it. */
export function recordDataflow({ step, variation }: StepRun, shuffle: ShuffleFiles): Dataflow {
  const framing = framingOf(step);
  const combiner = variation?.combining === 'never' ? undefined : step.combiner;
  const mapsKeysOnly = step.mapper !== undefined && framing.mapOutput.keyOnly;
  return {
    async map(task) {
      if (step.reducers === 0) return runMapper(task, new PartWriter(task, mapsKeysOnly));
      const spills = new Spills(task, shuffle);
      const output = new MapOutput(task, combiner !== undefined, (spill, partition) => spills.fileOf(spill, partition));
      await runMapper(task, hasKeyTypeMismatch(step) ? REFUSING : output);
      if (combiner) await spills.combine(combiner);
    },
    async reduce(task) {
      const files = shuffle.sizeOf(task.id.number) > 0 ? shuffle.filesOf(task.id.number) : [];
      const { groups, read } = step.reducer
        ? await runReducer(task, step.reducer, files, new PartWriter(task, framing.reduceOutput.keyOnly))
        : await runBuiltInReducer(task, files, new PartWriter(task, mapsKeysOnly));
      task.counts.addRecords('Reduce input groups', groups);
      task.counts.addRecords('Reduce input records', read);
    },
  };
}

interface Reduced {
  groups: number;
  read: number;
}

function runMapper(task: Task, pairs: PairSink): Promise<void> {
  const { step } = task.run;
  if (step.mapper) {
    const output = new LineCutter(framingOf(step).mapOutput, pairs);
    return runScript(task, { role: 'mapper', command: step.mapper, input: mapInputOf(task), output });
  }
  const cut = { separator: inputSeparatorOf(step.properties) ?? Buffer.from('\t'), keyFields: 1, keyOnly: false };
  return drain(task, mapLines(task, cut), new LineCutter(cut, pairs));
}

async function runReducer(task: Task, command: Command, files: string[], part: PartWriter): Promise<Reduced> {
  if (files.length > 0) return runSortedScript(task, { role: 'reducer', command, files, output: part });
  const output = { add() {}, end: () => part.end() };
  const reduced = await runSortedScript(task, { role: 'reducer', command, files, output });
  task.counts.scripts.clear();
  if (reduced.written > 0 && !task.run.ownScripts) {
    const message = `reduce task ${task.id.number} had no input, so what its reducer printed is thrown away, as on Hadoop.`;
    task.run.workers.warn('empty partition', message);
  }
  return reduced;
}

async function runBuiltInReducer(task: Task, files: string[], part: PartWriter): Promise<Reduced> {
  const properties: Properties = task.run.step.properties;
  const pairs = properties['mapred.reducer.class'] === AGGREGATE_REDUCER ? aggregateReducer(properties, part) : part;
  const unpacker = new Unpacker(pairs);
  const write = (chunk: Buffer): void => {
    unpacker.write(chunk);
    task.bytesDone += chunk.length;
  };
  await withSorted(task, files, (sorted) => drain(task, sorted, { write, end: () => pairs.end() }));
  return { groups: unpacker.groups, read: unpacker.records };
}

// Without a mapper command, Hadoop expects text keys only if something else in the job speaks of text.
function hasKeyTypeMismatch(step: Step): boolean {
  const properties: Properties = step.properties;
  const expectsText = [step.reducer, properties['stream.map.output'], properties['stream.reduce.output']].some(Boolean);
  return !step.mapper && expectsText === keysAreOffsets(step);
}

const REFUSING: PairSink = {
  add() {
    throw new TaskFault({
      cause: 'type mismatch in key from map: the identity mapper gives keys of another type than the job expects',
      advice: 'Add -mapper cat.',
    });
  },
  end() {},
};
