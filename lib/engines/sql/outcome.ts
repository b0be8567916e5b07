import { mkdirSync, mkdtempSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Step } from '../../protocol/step.ts';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { encodedUri, isHidden, lastName } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Outcome, Run } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';

/** What the steps left, with a part for each reducer as on Hadoop. Spark writes none for one that had no lines. */
export async function outcomeOf(steps: readonly Step[], run: Run): Promise<Outcome> {
  const outputs = steps.map(({ output }) => output);
  const folders = isRemote(outputs[0]) ? await fetched(outputs, run) : outputs;
  return localOutcome(steps.map(({ reducers }, index) => ({ output: numberedParts(folders[index], reducers, run) })));
}

async function fetched(folders: string[], { scratch, signal }: Run): Promise<string[]> {
  const local = mkdtempSync(join(scratch, 'fetched-'));
  await hadoopClient().collect(local, async (path) => {
    await fsShell(['-get', ...folders, encodedUri(path)], { signal });
  });
  return folders.map((folder) => join(local, lastName(folder)));
}

function numberedParts(folder: string, reducers: number, { scratch }: Run): string {
  // On Tez, each side of a union writes in a folder of its own.
  const parts = filesUnder(folder);
  const numbered = join(mkdtempSync(join(scratch, 'parts-')), 'output');
  mkdirSync(numbered);
  for (let index = 0; index < Math.max(parts.length, reducers, 1); index++) {
    const path = join(numbered, String(index).padStart(9, '0'));
    if (index < parts.length) symlinkSync(parts[index], path);
    else writeFileSync(path, '');
  }
  return numbered;
}

function filesUnder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isHidden(name));
  return entries
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)]))
    .sort();
}
