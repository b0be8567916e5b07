import { framingOf } from '../../../hadoop/fields.ts';
import type { Properties } from '../../../hadoop/properties.ts';
import type { Step } from '../../../hadoop/step.ts';
import type { Dataflow, ShuffleFiles } from '../dataflow.ts';
import { inputSeparatorOf, mapInputOf, mapLines } from '../map-input.ts';
import { drain, runScript } from '../run-script.ts';
import type { StepRun } from '../step-run.ts';
import { type Task, TaskFault } from '../task.ts';
import { Spills } from './combine.ts';
import { keysAreOffsets, MapOutput } from './map-output.ts';
import { LineCutter, type PairSink } from './pairs.ts';
import { PartWriter } from './part-writer.ts';
import { hasCombiner, reduce } from './reduce.ts';

/** The dataflow for any script: each line is cut into a key and a value, and joined again, as Hadoop does it. */
export function recordDataflow({ step, variation }: StepRun, shuffle: ShuffleFiles): Dataflow {
  const framing = framingOf(step);
  const combines = hasCombiner(step) && variation?.combining !== 'never';
  const mapsKeysOnly = step.mapper !== undefined && framing.mapOutput.keyOnly;
  return {
    async map(task) {
      if (step.reducers === 0) return runMapper(task, new PartWriter(task, mapsKeysOnly));
      const spills = new Spills(task, shuffle);
      const output = new MapOutput(task, combines, (spill, partition) => spills.fileOf(spill, partition));
      await runMapper(task, hasKeyTypeMismatch(step) ? KEY_TYPE_MISMATCH : output);
      await spills.combine();
    },
    async reduce(task) {
      const part = new PartWriter(task, step.reducer ? framing.reduceOutput.keyOnly : mapsKeysOnly);
      const isEmpty = shuffle.sizeOf(task.id.number) === 0;
      const files = shuffle.filesOf(task.id.number);
      const { groups, records } = await reduce(task, {
        role: 'reducer',
        files,
        output: isEmpty ? discarding(task, part) : part,
      });
      if (isEmpty) task.counts.scripts.clear();
      task.counts.addRecords('Reduce input groups', groups);
      task.counts.addRecords('Reduce input records', records);
    },
  };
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

function discarding({ run, id }: Task, part: PartWriter): PairSink {
  const message = `reduce task ${id.number} had no input, so what its reducer printed is thrown away, as on Hadoop.`;
  return {
    add: () => (run.ownScripts ? undefined : run.workers.warn('empty partition', message)),
    end: () => part.end(),
  };
}

// Without a mapper command, Hadoop expects text keys only if the job has a reducer command or sets an output type.
function hasKeyTypeMismatch(step: Step): boolean {
  const properties: Properties = step.properties;
  const expectsText = [step.reducer, properties['stream.map.output'], properties['stream.reduce.output']].some(Boolean);
  return !step.mapper && expectsText === keysAreOffsets(step);
}

const KEY_TYPE_MISMATCH: PairSink = {
  add() {
    throw new TaskFault({
      cause: 'type mismatch in key from map: the identity mapper gives keys of another type than the job expects',
      advice: 'Add -mapper cat.',
    });
  },
  end() {},
};
