import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Step } from '../../hadoop/step.ts';
import { filesUnder } from '../../storage/local-files.ts';
import { isRemote } from '../../storage/storage.ts';
import { fetchFolders } from '../cluster/fetch-folders.ts';
import type { Outcome, Run } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';

/** What the steps left, with a part for each reducer as on Hadoop. Spark writes none for one that had no lines. */
export async function outcomeOf(steps: readonly Step[], run: Run): Promise<Outcome> {
  const outputs = steps.map(({ output }) => output);
  const folders = isRemote(outputs[0]) ? await fetchFolders(outputs, run) : outputs;
  return localOutcome(steps.map(({ reducers }, index) => ({ output: numberedParts(folders[index], reducers, run) })));
}

function numberedParts(folder: string, reducers: number, { scratch }: Run): string {
  // On Tez, each side of a union writes in a folder of its own.
  const parts = filesUnder(folder).map(({ path }) => path);
  const numbered = join(mkdtempSync(join(scratch, 'parts-')), 'output');
  mkdirSync(numbered);
  for (let index = 0; index < Math.max(parts.length, reducers, 1); index++) {
    const path = join(numbered, String(index).padStart(9, '0'));
    if (index < parts.length) symlinkSync(parts[index], path);
    else writeFileSync(path, '');
  }
  return numbered;
}
