import { LF } from '../base/lines.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import type { Receipt, ShuffleOrders } from '../protocol/shuffle.ts';
import { mergeRuns } from '../sort/merge.ts';
import { RunWriter } from '../sort/run-writer.ts';
import type { TaskIo } from './io.ts';

const NO_SHUFFLE: ShuffleOrders = { outputs: [], prints: 'all', mergePrefix: '', memory: 0 };

/** Gives a task the `io` that its orders ask for: runs in place of stdin, and runs beside or in place of stdout. */
export function openShuffle(
  io: TaskIo,
  { input, outputs, prints, mergePrefix, memory }: ShuffleOrders = NO_SHUFFLE,
): { io: TaskIo; end(): Pick<Receipt, 'taken' | 'printed' | 'runs'> } {
  const writers = outputs.map((output) => new RunWriter(output.path, output, memory / outputs.length));
  let [taken, printed] = [0, 0];
  function* stdin(chunkSize?: number): Generator<Buffer> {
    for (const chunk of io.input(chunkSize)) {
      taken += chunk.length;
      yield chunk;
    }
  }
  const write = (lines: Buffer): void => {
    for (const writer of writers) writer.add(lines);
    if (prints === 'nothing') return;
    const shown = prints === 'all' ? lines : notesIn(lines);
    printed += shown.length;
    if (shown.length > 0) io.write(shown);
  };
  return {
    io: { ...io, write, input: input ? () => mergeRuns(input, mergePrefix, memory) : stdin },
    end: () => ({ runs: writers.map((writer) => writer.end()), taken, printed }),
  };
}

function notesIn(lines: Buffer): Buffer {
  const notes: Buffer[] = [];
  for (let at = lines.indexOf(NOTE_PREFIX); at >= 0; at = lines.indexOf(NOTE_PREFIX, at + 1)) {
    if (at === 0 || lines[at - 1] === LF) notes.push(lines.subarray(at, lines.indexOf(LF, at) + 1));
  }
  return Buffer.concat(notes);
}
