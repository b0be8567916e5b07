import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { encodedUri, lastName, literal } from '../../storage/hadoop/paths.ts';
import type { Run } from '../engine.ts';

/** Copies folders from the cluster into the run's scratch folder, in one call, and says where each is. */
export async function fetchFolders(folders: string[], { scratch, signal }: Run): Promise<string[]> {
  const local = mkdtempSync(join(scratch, 'fetched-'));
  await hadoopClient().collect(local, async (path) => {
    await fsShell(['-get', ...folders.map(literal), encodedUri(path)], { signal });
  });
  return folders.map((folder) => join(local, lastName(folder)));
}
