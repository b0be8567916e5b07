import { fieldSelectionOf } from '../../../hadoop/field-selection.ts';
import {
  declaredClassesOf,
  FIELD_SELECTION,
  mapOutputTypeOf,
  mappedTypeOf,
  mayReadSequences,
  mismatchesOf,
  type PairType,
  printedType,
} from '../../../hadoop/formats.ts';
import type { Step } from '../../../hadoop/step.ts';
import type { Dataflow, ShuffleFiles } from '../dataflow.ts';
import { inputTypeOf, mapInputOf, readPairs } from '../map-input.ts';
import { runScript } from '../run-script.ts';
import type { StepRun } from '../step-run.ts';
import { type Task, TaskFault } from '../task.ts';
import { Spills } from './combine.ts';
import { MapOutput } from './map-output.ts';
import type { PairSink } from './pairs.ts';
import { outputOf } from './part-writer.ts';
import { failing, hasCombiner, reduce, selectsFields } from './reduce.ts';
import { cutterFor, fieldSelector } from './script-pairs.ts';

/** The dataflow for any script: each line is cut into a key and a value, and joined again, as Hadoop does it. */
export function recordDataflow({ step, variation }: StepRun, shuffle: ShuffleFiles): Dataflow {
  const combines = hasCombiner(step) && variation?.combining !== 'never';
  return {
    async map(task) {
      const input = await inputTypeOf(task);
      const mapped = mappedTypeOf(step, input);
      if (step.reducers === 0) return runMapper(task, input, await outputOf(task, mapped));
      const spills = new Spills(task, shuffle);
      const output = new MapOutput(task, combines, (spill, partition) => spills.fileOf(spill, partition));
      await runMapper(task, input, checkingTypes(step, mapped, output));
      await spills.combine();
    },
    async reduce(task) {
      const part = await outputOf(task, reduceOutputTypeOf(step));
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

async function runMapper(task: Task, input: PairType, pairs: PairSink): Promise<void> {
  const { step } = task.run;
  if (step.mapper) {
    const output = cutterFor(step, 'map', pairs);
    return runScript(task, { role: 'mapper', command: step.mapper, input: mapInputOf(task), output });
  }
  const mapper =
    step.properties['mapred.mapper.class'] === FIELD_SELECTION ? fieldSelector(step, 'map', input, pairs) : pairs;
  for await (const count of readPairs(task, mapper)) if (count > 0) task.touch();
  await mapper.end();
}

function reduceOutputTypeOf(step: Step): PairType {
  if (step.reducer) return printedType(step.properties, 'reduce.output');
  if (!selectsFields(step)) return mapOutputTypeOf(step);
  const { hasKey, hasValue } = fieldSelectionOf(step.properties, 'reduce');
  return [hasKey ? 'text' : 'none', hasValue ? 'text' : 'none'];
}

function discarding({ run, id }: Task, part: PairSink): PairSink {
  const message = `reduce task ${id.number} had no input, so what its reducer printed is thrown away, as on Hadoop.`;
  return {
    add: () => (run.ownScripts ? undefined : run.workers.warn('empty partition', message)),
    end: () => part.end(),
  };
}

// Only a mapper that is a class can give other types than the job declares.
function checkingTypes(step: Step, mapped: PairType, output: PairSink): PairSink {
  const wrong = mismatchesOf(mapped, declaredClassesOf(step));
  if (wrong.length === 0) return output;
  const [{ side, has, expected }] = wrong;
  const cause = `type mismatch in ${side} from map: the job expects ${expected}, and the mapper gives ${has}`;
  const settings = wrong.map((each) => `-D mapreduce.map.output.${each.side}.class=${each.has}`).join(' ');
  const mapper = step.properties['mapred.mapper.class'];
  const asText = mapper ? 'Make the -mapper cat.' : 'Add -mapper cat.';
  // A job that names the form of its mapper's output has its classes set by that, whatever -D says.
  const canDeclare =
    !step.properties['stream.map.output'] && (mapper === FIELD_SELECTION || mayReadSequences(step.properties));
  return failing(new TaskFault({ cause, advice: canDeclare ? `Add ${settings} before -input.` : asText }), output);
}
