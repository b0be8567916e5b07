import { appendFileSync } from 'node:fs';
import { LF } from '../../base/lines.ts';
import type { Run } from '../../engines/engine.ts';
import type { Recording } from '../../engines/local/recorder.ts';
import { framingOf, keyEndOf } from '../../hadoop/fields.ts';
import { formOf } from '../../hadoop/formats.ts';
import { rawEndOf, typedEndOf } from '../../hadoop/writables.ts';
import { mergeRuns } from '../../sort/merge.ts';
import { visibleLine } from '../difference.ts';
import { lineLengths, pairLengths, RecordFile } from './record-file.ts';
import type { TaskInput } from './task-input.ts';

const MERGE_MEMORY = 32 << 20;

/** The input of a reducer or a combiner. */
export async function shuffledInput({ task, script, stdin }: Recording, { signal }: Run): Promise<TaskInput> {
  const { step } = task.run;
  if (script.runs) {
    for (const chunk of mergeRuns(script.runs, `${stdin}-merged-`, MERGE_MEMORY)) appendFileSync(stdin, chunk);
  }
  const form = formOf(step.properties, 'reduce.input');
  const isBinary = form === 'rawbytes' || form === 'typedbytes';
  const records = await RecordFile.index(stdin, isBinary ? pairLengths(stdin, form) : lineLengths(stdin), signal);

  const { mapOutput, reduceInput } = framingOf(step);
  // A key of several fields keeps the mapper's separator inside it.
  const keyFields = mapOutput.separator.equals(reduceInput.separator) ? step.keyFields : 1;
  const keyOf = (number: number, fields: number): Buffer => {
    const record = records.at(number);
    if (form === 'rawbytes') return record.subarray(4, rawEndOf(record, 0));
    if (form === 'typedbytes') return record.subarray(0, typedEndOf(record, 0));
    return record.subarray(0, keyEndOf(record, 0, record.lastIndexOf(LF), { ...reduceInput, keyFields: fields }));
  };

  return {
    records,
    changes: {},
    labelsOf: (numbers) => Promise.resolve(numbers.map((number) => `key "${visibleLine(keyOf(number, keyFields))}"`)),
    // Half a group may fail where the whole would not, so cuts fall between groups for as long as they can.
    cutNear(middle, low, high) {
      for (let fields = 1; fields <= keyFields; fields++) {
        const key = keyOf(middle, fields);
        const isInGroup = (number: number): boolean => keyOf(number, fields).equals(key);
        const edges = [firstWhere(isInGroup, low, middle), firstWhere((number) => !isInGroup(number), middle, high)];
        const inside = edges.filter((edge) => edge > low && edge < high);
        if (inside.length > 0) return inside.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))[0];
      }
      return middle;
    },
  };
}

/** The first number from `low` for which `holds` is true, as it is for all after it, or else `high`. */
function firstWhere(holds: (number: number) => boolean, low: number, high: number): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
