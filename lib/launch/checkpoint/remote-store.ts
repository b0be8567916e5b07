import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { fetchFolders } from '../../engines/cluster/site.ts';
import type { Run } from '../../engines/engine.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell, inBatches } from '../../storage/hadoop/fs-shell.ts';
import { entriesIn, type Entry, list, modifiedTimesOf } from '../../storage/hadoop/listing.ts';
import { encodedUri, lastName, literal, pathPart } from '../../storage/hadoop/paths.ts';
import { remove } from '../../storage/hadoop/publish.ts';
import { hadoopStorage, putInto } from '../../storage/hadoop/storage.ts';
import { isRemote } from '../../storage/storage.ts';
import { checksumsIn, copyOutput, type Store } from './store.ts';

// An output of up to this size is read for its checksums. Of a larger one, the file system is asked for them.
const MOST_BYTES_READ = 32 << 20;

/** A checkpoint on a file system that Hadoop reaches. Its lease is released after Ctrl-C, so few calls take the signal. */
export function remoteStore(path: string, run: Run): Store {
  const { scratch, signal } = run;
  const at = (name: string): string => `${path}/${name}`;
  const temporary = (): string => mkdtempSync(join(scratch, 'checkpoint-'));
  const within = (folder: string, entry: Entry): string => pathPart(entry.path).slice(pathPart(folder).length + 1);
  const putFile = (localFile: string, name: string): Promise<void> =>
    hadoopClient().lend(dirname(localFile), (lent) =>
      putInto(path, ['-put', '-f', '-d', encodedUri(`${lent}/${lastName(localFile)}`), literal(at(name))]),
    );
  const fetch = async (name: string): Promise<string> => (await fetchFolders([at(name)], run))[0];

  return {
    path,
    putFile,
    fetch,
    list: async () =>
      (await list(['-R'], [literal(path)])).map((entry) => ({ name: within(path, entry), isFolder: entry.isFolder })),
    read: (name) => fsShell(['-cat', literal(at(name))]),
    async write(name, text) {
      const folder = temporary();
      writeFileSync(join(folder, name), text);
      await putFile(join(folder, name), name);
      rmSync(folder, { recursive: true });
    },
    async modifiedAt(name) {
      const printed = await fsShell(['-stat', '%Y', literal(at(name))], { mayBeMissing: true });
      return printed.match(/^\d+$/gm)?.map(Number)[0];
    },
    remove: (names) => remove(names.map(at)),
    async removeIfEmpty() {
      if ((await entriesIn(path))?.length === 0) await fsShell(['-rmdir', literal(path)]);
    },

    async putOutput(output, name) {
      if (isRemote(output)) return moveOrCopy(output, at(name), signal);
      const visible = temporary();
      await copyOutput(output, visible, signal);
      await fsShell(['-mkdir', '-p', literal(at(name))], { signal });
      await hadoopStorage().upload(visible, at(name));
      rmSync(visible, { recursive: true });
      return false;
    },

    async checksumsOf(name) {
      const entries = await list(['-R'], [literal(at(name))], signal);
      const files = entries.filter((entry) => !entry.isFolder && !within(at(name), entry).split('/').some(isHidden));
      if (files.reduce((total, { size }) => total + size, 0) > MOST_BYTES_READ) {
        const marks = await marksOf(files, signal);
        return Object.fromEntries(files.map((file, index) => [within(at(name), file), marks[index]]));
      }
      const local = await fetch(name);
      return checksumsIn(local, signal).finally(() => rmSync(local, { recursive: true }));
    },
  };
}

/** Only within one file system can a folder be moved. */
async function moveOrCopy(from: string, to: string, signal: AbortSignal): Promise<boolean> {
  try {
    await fsShell(['-mv', literal(from), literal(to)], { signal });
    return true;
  } catch (error) {
    // After any other fault, some of the files may have been moved.
    if (!(error instanceof Failure) || !/does not match target filesystem/i.test(error.message)) throw error;
    await fsShell(['-cp', '-d', literal(from), literal(to)], { signal });
    return false;
  }
}

/** Each file's size and time, and the file system's own checksum where it has one, as HDFS does. */
async function marksOf(files: readonly Entry[], signal: AbortSignal): Promise<string[]> {
  const paths = files.map(({ path }) => path);
  const times = await modifiedTimesOf(paths, signal);
  const checksums: string[] = [];
  for (const batch of inBatches(paths.map(literal))) {
    const printed = await fsShell(['-checksum', ...batch], { signal }).catch((error: unknown) => {
      // The sandbox has no such command.
      if (error instanceof Failure && error.message.includes('Unknown command')) return '';
      throw error;
    });
    checksums.push(...(printed.match(/\t.*/g) ?? []));
  }
  return files.map(({ size }, index) => `${size} ${times[index]}${checksums.at(index) ?? ''}`);
}
