import { createReadStream } from 'node:fs';
import { readFile, readLines, readStream } from '../input/read.ts';
import type { Reading, RowBatch, Tally } from '../input/reading.ts';
import { Failure } from '../base/errors.ts';
import { type Piece } from './pieces.ts';
import { plainLines } from './plain-lines.ts';
import type { Input } from './task.ts';

/** The rows, or the plain lines, of one piece of a job's input. */
export function batchesOf(
  piece: Piece,
  input: Input,
  reading: Omit<Reading, 'selection'>,
): AsyncIterable<RowBatch<unknown>> {
  if (input === 'lines') return linesOf(piece, reading.tally);
  const rows = { ...reading, selection: input };
  if (piece.kind === 'file') return readFile(piece, rows);
  if (piece.kind === 'stream') return readStream(piece.chunks, piece.name, rows);
  const { chunks, name, layout, start } = piece;
  if (layout) return readLines(chunks, { name, layout, start }, rows);
  // Submitted by hand, with nothing sniffed: the first split can still see for itself.
  if (start === 0) return readStream(chunks, name, rows);
  throw new Failure(
    `this task has a later split of ${name}, so it cannot see the header. Submit the command that ` +
      'mrpipe explain --engine hadoop prints, or keep files whole with ' +
      '-D mapreduce.input.fileinputformat.split.minsize=9000000000000000.',
  );
}

function linesOf(piece: Piece, tally: Tally): AsyncIterable<RowBatch<string>> {
  const chunks = piece.kind === 'file' ? createReadStream(piece.path) : piece.chunks;
  // An engine has already dropped the BOM.
  return plainLines(chunks, { name: piece.name, atFileStart: piece.kind !== 'lines' }, tally);
}
