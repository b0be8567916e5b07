import { closeSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { partName, isHidden } from '../protocol/folder-format.ts';
import { NOTE_PREFIX, parseNote, type Note } from '../protocol/notes.ts';
import type { Step } from '../hadoop/step.ts';
import { chunksOfFile, writeAll } from '../base/descriptors.ts';
import { LF, wholeLines } from '../base/lines.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import type { Outcome } from './engine.ts';

const NOTE = Buffer.from(NOTE_PREFIX);

/** The outcome of steps whose outputs are local folders. Their parts may have any names that are not hidden. */
export function localOutcome(steps: readonly Pick<Step, 'output'>[]): Outcome {
  return {
    // eslint-disable-next-line @typescript-eslint/require-await -- the interface is asynchronous for the cluster engines
    async *notes(): AsyncGenerator<Note> {
      for (const part of steps.flatMap(({ output }) => partsOf(output))) {
        for (const { bytes, isNote } of separateNotes(part)) if (isNote) yield parseNote(bytes.toString()).note;
      }
    },

    async deliver(folder) {
      const { output } = steps[steps.length - 1];
      const local = isRemote(folder) ? join(dirname(output), 'without-notes') : folder;
      mkdirSync(local, { recursive: true });
      for (const [index, part] of partsOf(output).entries()) {
        const fd = openSync(join(local, partName(index)), 'w');
        try {
          for (const { bytes, isNote } of separateNotes(part)) if (!isNote) writeAll(fd, bytes);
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

/** A file as blocks of data lines and single notes. Notes are few, so searching for them beats cutting every line. */
function* separateNotes(path: string): Generator<{ bytes: Buffer; isNote: boolean }> {
  for (const lines of wholeLines(chunksOfFile(path, 1 << 20))) {
    let done = 0;
    for (let at = lines.indexOf(NOTE); at >= 0; at = lines.indexOf(NOTE, Math.max(at + 1, done))) {
      if (at > 0 && lines[at - 1] !== LF) continue;
      if (at > done) yield { bytes: lines.subarray(done, at), isNote: false };
      done = lines.indexOf(LF, at) + 1 || lines.length;
      yield { bytes: lines.subarray(at, done), isNote: true };
    }
    if (done < lines.length) yield { bytes: lines.subarray(done), isNote: false };
  }
}
