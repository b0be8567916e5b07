import { closeSync, openSync } from 'node:fs';
import { chunksOf } from '../../base/descriptors.ts';
import { LF } from '../../base/lines.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import type { TaskContext } from '../../script/context.ts';
import { pathIn } from '../../script/io.ts';
import { mapInput } from '../../script/mapper.ts';
import type { RowVisitor } from '../../script/row-visitor.ts';
import type { PipeNode } from '../graph/nodes.ts';

const CHUNK_SIZE = 1 << 18;

/** Where a script's rows and files come from. A real task reads files, and `simulate` has them in memory. */
export interface Sources {
  /** Visits this task's share of an input. */
  readInput: (name: string, visitor: RowVisitor, context: TaskContext) => Promise<void>;
  /** Visits the whole of an input that every task reads. */
  loadInput: (name: string, visitor: RowVisitor, context: TaskContext) => Promise<void>;
  /** Gives a function that reads all the lines of an earlier step, as often as it is called. */
  loadStep: (name: string, context: TaskContext) => Promise<() => Iterable<string>>;
  copyFiles: (node: PipeNode, folder: string) => void;
}

// The loader of side inputs brings every reader, which a reducer with none can do without.
export const FILE_SOURCES: Omit<Sources, 'copyFiles'> = {
  readInput: mapInput,
  loadInput: async (...args) => (await import('../../script/side-inputs.ts')).visitSide(...args),
  loadStep: async (...args) => (await import('../../script/side-inputs.ts')).sideLines(...args),
};

/** The bytes of a mapper that reads earlier steps. The local engine has it open their files itself. */
export function* recordBytes({ io, environment }: TaskContext): Generator<Buffer> {
  const ranges = environment.ranges();
  if (!ranges) yield* io.input(CHUNK_SIZE);
  for (const range of ranges ?? []) yield* linesOf({ ...range, path: pathIn(io, range.path) });
}

/** As in Hadoop, a range has the lines that start after its first byte, up to the one that starts at its end. */
function* linesOf({ path, start, length }: FileRange): Generator<Buffer> {
  const fd = openSync(path, 'r');
  try {
    let offset = start;
    let hasBegun = start === 0;
    for (const chunk of chunksOf(fd, CHUNK_SIZE, start)) {
      const first: number = hasBegun ? 0 : chunk.indexOf(LF) + 1;
      const last = chunk.indexOf(LF, Math.max(0, start + length - offset)) + 1;
      hasBegun ||= first > 0;
      if (hasBegun) yield chunk.subarray(first, last || chunk.length);
      if (last > 0) return;
      offset += chunk.length;
    }
  } finally {
    closeSync(fd);
  }
}
