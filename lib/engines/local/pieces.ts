import { LF } from '../../base/lines.ts';
import type { Variation } from './step-run.ts';

// A pipe holds this much at once, and so a script gets it in one read.
const LONGEST_PIECE = 60 << 10;
const RAGGED_PIECES = 8;

/** A script's input, in pieces that depend on its bytes alone and not on how they arrived. */
export async function* piecesOf(chunks: AsyncIterable<Buffer>, way: Variation['chunks']): AsyncIterable<Buffer> {
  const cut = (block: Buffer): Buffer[] => (way === 'ragged' ? ragged(block) : [block]);
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length > LONGEST_PIECE) {
      const end = rest.lastIndexOf(LF, LONGEST_PIECE - 1) + 1 || LONGEST_PIECE;
      yield* cut(rest.subarray(0, end));
      rest = rest.subarray(end);
    }
  }
  if (rest.length > 0) yield* cut(rest);
}

/** Cuts at even distances, after the first byte, and inside the first character of several bytes. */
function ragged(block: Buffer): Buffer[] {
  const even = Array.from({ length: RAGGED_PIECES }, (_, at) => Math.ceil(((at + 1) * block.length) / RAGGED_PIECES));
  const inCharacter = block.findIndex((byte) => byte >= 0xc2) + 1;
  const ends = [...new Set([1, inCharacter || 1, ...even])].sort((a, b) => a - b);
  return ends.map((end, at) => block.subarray(ends[at - 1] ?? 0, end));
}
