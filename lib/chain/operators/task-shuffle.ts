import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Group } from '../../script/groups.ts';
import { Output } from '../../script/output.ts';
import { RecordCursor } from '../../script/record-cursor.ts';
import { mergeRuns } from '../../sort/merge.ts';
import { RunWriter } from '../../sort/run-writer.ts';
import type { Receiver } from './operator.ts';
import type { Account } from './place.ts';
import type { RecordReader } from './records.ts';

const MEMORY = 16 << 20;

/**
 * A shuffle that stays inside a reducer, which already has all the rows of each group. It has the writer and the reader
 * of the real one, so the rows are the same, and it spills to disk as that does.
 */
export function taskShuffle(
  writerTo: (output: Output) => Receiver,
  read: RecordReader,
  account: Account,
  next: Receiver,
): Receiver {
  let spill: { folder: string; runs: RunWriter } | undefined;
  const output = new Output((lines) => {
    if (!spill) {
      const folder = mkdtempSync(join(tmpdir(), 'mrpipe-sort-'));
      spill = { folder, runs: new RunWriter(join(folder, 'runs'), { reducers: 1, keyFields: 1 }, MEMORY) };
    }
    spill.runs.add(lines);
  });
  const writer = writerTo(output);
  return {
    push: writer.push,
    async drain() {
      try {
        writer.end();
        output.flush();
        const sorted = spill ? mergeRuns(spill.runs.end()[0], join(spill.folder, 'merged-'), MEMORY) : [];
        const cursor = new RecordCursor(sorted, () => {});
        await read(cursor.hasRecord ? new Group(cursor) : undefined, account, next.push);
      } finally {
        if (spill) rmSync(spill.folder, { recursive: true, force: true });
      }
      await next.drain();
    },
    end: next.end,
  };
}
