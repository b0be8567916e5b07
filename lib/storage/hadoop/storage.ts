import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Storage } from '../storage.ts';
import { hadoopClient } from './client.ts';
import { fsFailure, fsShell, inBatches } from './fs-shell.ts';
import { expand, list, tidy } from './listing.ts';
import { encodedUri, lastName, literal, pathPart } from './paths.ts';
import { publish, remove } from './publish.ts';

/** Any file system that Hadoop reaches, through `hadoop fs`. */
export function hadoopStorage(): Storage {
  return {
    expand,
    entries,
    read: (path) => Readable.from(readInTurn([path]), { objectMode: false }),
    upload,
    publish,
    remove: (path) => remove([path]),
  };
}

/** The files end to end, in the order given. */
export async function* readInTurn(paths: readonly string[]): AsyncGenerator<Buffer> {
  for (const batch of inBatches(paths.map(literal))) {
    const cat = hadoopClient().start(['hadoop', 'fs', '-cat', ...batch]);
    const stderr = text(cat.stderr);
    try {
      yield* cat.stdout as AsyncIterable<Buffer>;
      if (!(await cat.ended)) throw fsFailure(await stderr);
    } finally {
      cat.stop();
    }
  }
}

async function entries(folder: string): Promise<string[] | undefined> {
  const inside = await list([], [literal(folder)]);
  if (inside.length === 0) return (await list(['-d'], [literal(folder)])).length > 0 ? [] : undefined;
  // Listing a file gives the file itself, which is not an entry.
  return inside.filter(({ path }) => pathPart(path) !== pathPart(tidy(folder))).map(({ path }) => lastName(path));
}

async function upload(localFolder: string, folder: string): Promise<void> {
  await fsShell(['-mkdir', '-p', literal(folder)]);
  await hadoopClient().lend(localFolder, async (lent) => {
    for (const batch of inBatches(readdirSync(localFolder).map((name) => encodedUri(`${lent}/${name}`)))) {
      await fsShell(['-put', '-f', '-d', ...batch, literal(folder)]);
    }
  });
}
