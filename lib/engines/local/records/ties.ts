import { ByteBuilder } from '../../../base/byte-builder.ts';
import { invert, writeText } from '../../../hadoop/key-order.ts';
import type { Task } from '../task.ts';
import { END_OF_RANK, writeRank } from './packed-lines.ts';

/** Writes what orders a task's `index`th pair among those of equal rank. Its key and value run from `start` to `end`. */
export type TieWriter = (out: ByteBuilder, index: number, bytes: Buffer, start: number, end: number) => void;

/**
 * Hadoop promises no order of values, and on small input it reverses them. This does too, as sorting them
 * would hide a reducer that depends on their order. A combiner's output stays as it was written.
 */
export function tieWriterOf(task: Task, isCombined: boolean): TieWriter {
  const { variation, ownScripts } = task.run;
  // Our own scripts' runs are in the order of whole lines, and records that come by part files must be in that too.
  if (variation ? variation.valueOrder === 'ascending' : ownScripts) return (out) => out.addByte(END_OF_RANK);
  if (variation?.valueOrder === 'descending') {
    const inverse = new ByteBuilder();
    return (out, _, bytes, start, end) => {
      inverse.length = 0;
      writeText(inverse, bytes, start, end);
      invert(inverse, 0);
      writeRank(out, inverse.bytes, 0, inverse.length);
    };
  }
  const random = variation && randomOf(task, variation.seed);
  return (out, index) => {
    writeDigits(out, random ? random() : ~task.id.number, 2);
    writeDigits(out, random ? random() : isCombined ? index : ~index, 5);
    out.addByte(END_OF_RANK);
  };
}

/** 32 random bits a call, the same for each seed and task. */
export function randomOf({ id }: Task, seed: number): () => number {
  let state = Math.imul(seed, 0x2545f491) + Math.imul(id.number, 0x632be5ab);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const bits = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (bits ^ (bits >>> 15)) >>> 0;
  };
}

function writeDigits(out: ByteBuilder, number: number, digits: number): void {
  for (let shift = 6 * (digits - 1); shift >= 0; shift -= 6) out.addByte(0x30 + ((number >> shift) & 63));
}
