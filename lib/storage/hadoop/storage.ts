import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { messageOf } from '../../base/errors.ts';
import type { Command } from '../../hadoop/step.ts';
import type { Storage } from '../storage.ts';
import { hadoopClient } from './client.ts';
import { fsShell, inBatches } from './fs-shell.ts';
import { expand, namesIn } from './listing.ts';
import { encodedUri, literal } from './paths.ts';
import { publish, remove } from './publish.ts';
import { concatenated, readFile } from './reading.ts';
import { fsSession } from './session.ts';

/** Any file system that Hadoop reaches, through its own client. */
export function hadoopStorage(): Storage {
  return {
    expand,
    entries: namesIn,
    read: (path) => Readable.from(readFile(path), { objectMode: false }),
    upload,
    publish,
    remove: (path) => remove([path]),
  };
}

/** The files end to end, in the order given. */
export async function* readInTurn(paths: readonly string[]): AsyncGenerator<Buffer> {
  if (await fsSession()) for (const path of paths) yield* readFile(path);
  else yield* concatenated(paths.map(literal));
}

/** Runs a `-put`. The folder that it needs is most often there, so it is made only if that fails. */
export async function putInto(folder: string, put: Command, signal?: AbortSignal): Promise<void> {
  try {
    await fsShell(put, { signal });
  } catch (error) {
    if (!/No such file or directory/.test(messageOf(error))) throw error;
    await fsShell(['-mkdir', '-p', literal(folder)], { signal });
    await fsShell(put, { signal });
  }
}

async function upload(localFolder: string, folder: string): Promise<void> {
  await hadoopClient().lend(localFolder, async (lent) => {
    for (const batch of inBatches(readdirSync(localFolder).map((name) => encodedUri(`${lent}/${name}`)))) {
      // `-put` would give a single file the name of a folder that is not there.
      if (batch.length === 1) await fsShell(['-mkdir', '-p', literal(folder)]);
      await putInto(folder, ['-put', '-f', '-d', ...batch, literal(folder)]);
    }
  });
}
