import { accessSync, constants, createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Job } from './job.ts';
import type { InputFile } from './plan.ts';
import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote, type StoredFile } from '../storage/storage.ts';

type Reader = Pick<Job, 'name' | 'inputs' | 'optional'>;

/** Where input that can be read only once is kept. */
interface Run {
  scratch: string;
  signal: AbortSignal;
}

interface Named {
  dataset: string;
  pattern: string;
}

/** The files behind `[DATASET=]FILE...`. What can be read only once, such as stdin, is kept in the run's scratch folder. */
export async function findInputFiles(job: Reader, words: string[], run: Run | undefined): Promise<InputFile[]> {
  const named = words.map((word) => datasetOf(job, word));
  for (const name of Object.keys(job.inputs)) {
    if (job.optional?.includes(name) || named.some(({ dataset }) => dataset === name)) continue;
    throw new UsageError(`${job.name} needs ${name}. Add ${name}=FILE.`);
  }
  if (named.filter(({ pattern }) => pattern === '-').length > 1)
    throw new UsageError('stdin can be read only once. Give - once.');

  // Each call to a cluster costs seconds, so its patterns are expanded together.
  const remote = named.filter(({ pattern }) => isRemote(pattern));
  const listed =
    remote.length > 0 ? await (await storageFor(remote[0].pattern)).expand(remote.map(({ pattern }) => pattern)) : [];
  const found: InputFile[][] = [];
  for (const [index, each] of named.entries()) {
    const files = isRemote(each.pattern) ? listed[remote.indexOf(each)] : await localFiles(each.pattern, index, run);
    found.push(files.map((file) => ({ ...file, dataset: each.dataset })));
  }
  return found.flat();
}

function datasetOf(job: Reader, word: string): Named {
  const datasets = Object.keys(job.inputs);
  const [, name, pattern] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
  if (datasets.includes(name)) {
    if (pattern === '') throw new UsageError(`${word} names no file. Write ${name}=FILE.`);
    return { dataset: name, pattern };
  }
  if (name === undefined || existsSync(word)) return { dataset: datasets[0], pattern: word };
  throw new UsageError(
    `${job.name} has no input "${name}".${nearest(name, datasets)} It reads ${datasets.join(' and ')}.`,
  );
}

async function localFiles(pattern: string, index: number, run: Run | undefined): Promise<StoredFile[]> {
  const stats = pattern === '-' ? undefined : statSync(pattern, { throwIfNoEntry: false });
  // A task cannot open the launcher's own descriptors by these names.
  const isStdin = ['-', '/dev/stdin'].includes(pattern);
  if (isStdin || pattern.startsWith('/dev/fd/') || (stats && !stats.isFile() && !stats.isDirectory())) {
    if (!run)
      throw new UsageError(
        `a command to paste cannot read ${isStdin ? 'stdin' : pattern}. Save it to a file, and name that.`,
      );
    const path = join(run.scratch, `input-${index}`);
    await pipeline(isStdin ? process.stdin : createReadStream(pattern), createWriteStream(path), {
      signal: run.signal,
    });
    const { size, mtimeMs } = statSync(path);
    return [{ path, name: isStdin ? 'stdin' : pattern, size, modified: mtimeMs }];
  }
  const [files] = await (await storageFor(pattern)).expand([pattern]);
  for (const { path } of files) accessSync(path, constants.R_OK);
  return files;
}
