import { closeSync, mkdirSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { partName, isHidden } from '../protocol/folder-format.ts';
import { NOTE_PREFIX, parseNote, type Note } from '../protocol/notes.ts';
import type { Step } from '../hadoop/step.ts';
import { writeAll } from '../script/descriptors.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import type { Outcome } from './engine.ts';

const LF = 10;
const NOTE = Buffer.from(NOTE_PREFIX);

/** The outcome of steps whose outputs are local folders. Their parts may have any names that are not hidden. */
export function localOutcome(steps: readonly Pick<Step, 'output'>[]): Outcome {
  return {
    // eslint-disable-next-line @typescript-eslint/require-await -- a cluster's outcome does wait
    async *notes(): AsyncGenerator<Note> {
      for (const part of steps.flatMap(({ output }) => partsOf(output))) {
        for (const { bytes, isNote } of sift(part)) if (isNote) yield parseNote(bytes.toString()).note;
      }
    },

    async deliver(folder) {
      const { output } = steps[steps.length - 1];
      const local = isRemote(folder) ? join(dirname(output), 'without-notes') : folder;
      mkdirSync(local, { recursive: true });
      for (const [index, part] of partsOf(output).entries()) {
        const fd = openSync(join(local, partName(index)), 'w');
        try {
          for (const { bytes, isNote } of sift(part)) if (!isNote) writeAll(fd, bytes);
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

/** A file as runs of data lines and single notes. Notes are few, so it searches for them and frames nothing else. */
function* sift(path: string): Generator<{ bytes: Buffer; isNote: boolean }> {
  for (const lines of wholeLinesOf(path)) {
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

function* wholeLinesOf(path: string): Generator<Buffer> {
  const { size } = statSync(path);
  const fd = openSync(path, 'r');
  let buffer = Buffer.allocUnsafe(Math.min(size + 1, 1 << 20));
  try {
    for (let position = 0; position < size;) {
      const length = readSync(fd, buffer, 0, buffer.length, position);
      if (length === 0) return;
      const end = length < buffer.length ? length : buffer.lastIndexOf(LF) + 1;
      if (end === 0) buffer = Buffer.allocUnsafe(2 * buffer.length);
      else yield buffer.subarray(0, end);
      position += end;
    }
  } finally {
    closeSync(fd);
  }
}
