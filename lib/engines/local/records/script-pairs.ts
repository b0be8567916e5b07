import { fieldSelectionOf } from '../../../hadoop/field-selection.ts';
import { framingOf } from '../../../hadoop/fields.ts';
import { formOf, type PairType } from '../../../hadoop/formats.ts';
import type { Step } from '../../../hadoop/step.ts';
import { stringOf } from '../../../hadoop/writables.ts';
import type { Sink } from '../run-script.ts';
import { BinaryCutter, BinaryJoiner } from './binary-pairs.ts';
import { addText, LineCutter, LineJoiner, type PairSink, type PairWriter } from './pairs.ts';

type Phase = 'map' | 'reduce';

/** Turns pairs of this type into what a script reads, in the form that the job asks for. */
export function joinerFor(step: Step, phase: Phase, type: PairType): PairWriter {
  const form = formOf(step.properties, `${phase}.input`);
  if (form === 'rawbytes' || form === 'typedbytes') return new BinaryJoiner(form, type);
  return new LineJoiner(framingOf(step)[`${phase}Input`], type);
}

/** Turns what a script prints into pairs. */
export function cutterFor(step: Step, phase: Phase, pairs: PairSink): Sink {
  const form = formOf(step.properties, `${phase}.output`);
  if (form === 'rawbytes' || form === 'typedbytes') return new BinaryCutter(form, pairs);
  return new LineCutter(framingOf(step)[`${phase}Output`], pairs);
}

/** FieldSelectionMapReduce, which takes the place of a script. */
export function fieldSelector({ properties }: Step, phase: Phase, type: PairType, output: PairSink): PairSink {
  const selection = fieldSelectionOf(properties, phase);
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      const [key, value] = [bytes.subarray(keyStart, keyEnd), bytes.subarray(valueStart, valueEnd)];
      addText(output, ...selection.select(stringOf(type[0], key), stringOf(type[1], value)));
    },
    end: () => output.end(),
  };
}
