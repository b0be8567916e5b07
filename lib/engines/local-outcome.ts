import { closeSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { partName, isHidden } from '../protocol/folder-format.ts';
import { NOTE_PREFIX, parseNote, type StepNote } from '../protocol/notes.ts';
import type { Step } from '../hadoop/step.ts';
import { chunksOfFile, writeAll } from '../base/descriptors.ts';
import { LF, wholeLines } from '../base/lines.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import type { Outcome } from './engine.ts';

const NOTE = Buffer.from(NOTE_PREFIX);

interface Piece {
  bytes: Buffer;
  isNote: boolean;
}

/** The outcome of steps whose outputs are local folders. Their parts may have any names that are not hidden. */
export function localOutcome(steps: readonly Pick<Step, 'output'>[], seconds: Outcome['seconds'] = new Map()): Outcome {
  return {
    seconds,

    // eslint-disable-next-line @typescript-eslint/require-await -- the interface is asynchronous for the cluster engines
    async *notes(): AsyncGenerator<StepNote> {
      yield* notesIn(steps.flatMap(({ output }) => partsOf(output)));
    },

    async deliver(folder) {
      const { output } = steps[steps.length - 1];
      const local = isRemote(folder) ? join(dirname(output), 'without-notes') : folder;
      mkdirSync(local, { recursive: true });
      for (const [index, part] of partsOf(output).entries()) {
        const fd = openSync(join(local, partName(index)), 'w');
        try {
          for (const { bytes, isNote } of piecesOf(part)) if (!isNote) writeAll(fd, bytes);
        } finally {
          closeSync(fd);
        }
      }
      if (local !== folder) await (await storageFor(folder)).upload(local, folder);
    },
  };
}

function partsOf(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !isHidden(name));
  return names.sort().map((name) => join(folder, name));
}

/** The notes among the lines of some files. */
export function* notesIn(paths: readonly string[]): Generator<StepNote> {
  for (const path of paths) {
    for (const { bytes, isNote } of piecesOf(path)) if (isNote) yield parseNote(bytes.toString());
  }
}

function* piecesOf(path: string): Generator<Piece> {
  for (const lines of wholeLines(chunksOfFile(path, 1 << 20))) yield* separateNotes(lines);
}

/** Whole lines as blocks of data and single notes. Notes are few, so searching for them beats cutting every line. */
export function* separateNotes(lines: Buffer): Generator<Piece> {
  let done = 0;
  for (let at = lines.indexOf(NOTE); at >= 0; at = lines.indexOf(NOTE, Math.max(at + 1, done))) {
    if (at > 0 && lines[at - 1] !== LF) continue;
    if (at > done) yield { bytes: lines.subarray(done, at), isNote: false };
    done = lines.indexOf(LF, at) + 1 || lines.length;
    yield { bytes: lines.subarray(at, done), isNote: true };
  }
  if (done < lines.length) yield { bytes: lines.subarray(done), isNote: false };
}
