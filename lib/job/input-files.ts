import { accessSync, constants, createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Job } from './job.ts';
import type { InputFile } from './plan.ts';
import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { localFiles as localFileSystem } from '../input/folders/files.ts';
import { refuseTables, withoutLeftovers } from '../input/folders/screen.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote, type StoredFile } from '../storage/storage.ts';

type Reader = Pick<Job, 'name' | 'inputs' | 'optional'>;

/** Where input that can be read only once is kept. */
interface Run {
  scratch: string;
  signal: AbortSignal;
  progress?: { say(message: string): void };
}

/** A file, folder, glob or URI, and the job's input that it belongs to. */
export interface InputPattern {
  dataset: string;
  pattern: string;
  /** It was given with no `NAME=`, and so belongs to the first input unless it is a folder of them all. */
  isUnnamed?: boolean;
  /** Opens the input, where it is a stream that only the caller has, as stdin is. */
  open?: () => Readable;
}

/** Parses words of the form `[DATASET=]FILE`. */
export function parseInputs(job: Reader, words: string[], stdin: () => Readable): InputPattern[] {
  if (words.filter((word) => /^([\w-]+=)?-$/.test(word)).length > 1) {
    throw new UsageError('stdin can be read only once. Give - once.');
  }
  return words
    .map((word) => datasetOf(job, word))
    .map((input) =>
      ['-', '/dev/stdin'].includes(input.pattern) ? { ...input, pattern: 'stdin', open: stdin } : input,
    );
}

/** The files behind the patterns. What can be read only once is copied to the run's scratch folder. */
export async function expandInputs(job: Reader, named: InputPattern[], run: Run | undefined): Promise<InputFile[]> {
  for (const name of Object.keys(job.inputs)) {
    if (job.optional?.includes(name) || named.some(({ dataset }) => dataset === name)) continue;
    throw new UsageError(`${job.name} needs ${name}. Add ${name}=FILE.`);
  }
  // Each call to a cluster costs seconds, so its patterns are expanded together.
  const remote = named.filter(({ pattern }) => isRemote(pattern));
  const listed =
    remote.length > 0 ? await (await storageFor(remote[0].pattern)).expand(remote.map(({ pattern }) => pattern)) : [];
  const found: InputFile[][] = [];
  for (const [index, each] of named.entries()) {
    const files = isRemote(each.pattern) ? listed[remote.indexOf(each)] : await localFiles(each, index, run);
    found.push(files.map((file) => ({ ...file, dataset: each.dataset })));
  }
  const kept = new Set<InputFile>();
  for (const dataset of Object.keys(job.inputs)) {
    const patterns = named.filter((each) => each.dataset === dataset).map(({ pattern }) => pattern);
    const files = found.flat().filter((file) => file.dataset === dataset);
    for (const file of await screened(files, patterns, run)) kept.add(file);
  }
  return found.flat().filter((file) => kept.has(file));
}

/** The files of one input, less any that are no data. A file that is named alone is read, whatever it is part of. */
async function screened(found: InputFile[], patterns: string[], run: Run | undefined): Promise<InputFile[]> {
  if (found.length === 1 && basename(found[0].name) === basename(patterns[0])) return found;
  const files = withoutLeftovers(found, (message) => run?.progress?.say(message));
  const folders = patterns.map((pattern) => pattern.replace(/\/+$/, ''));
  await refuseTables(files, folders, {
    entries: async (folder) =>
      isRemote(folder) ? (await storageFor(folder)).entries(folder) : localFileSystem.entries(folder),
  });
  return files;
}

function datasetOf(job: Reader, word: string): InputPattern {
  const datasets = Object.keys(job.inputs);
  const [, name, pattern] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
  if (datasets.includes(name)) {
    if (pattern === '') throw new UsageError(`${word} names no file. Write ${name}=FILE.`);
    return { dataset: name, pattern };
  }
  if (name === undefined || existsSync(word)) return { dataset: datasets[0], pattern: word, isUnnamed: true };
  throw new UsageError(
    `${job.name} has no input "${name}".${nearest(name, datasets)} It reads ${datasets.join(' and ')}.`,
  );
}

async function localFiles({ pattern, open }: InputPattern, index: number, run: Run | undefined): Promise<StoredFile[]> {
  const stats = open ? undefined : statSync(pattern, { throwIfNoEntry: false });
  // A task cannot open the launcher's own descriptors by these names.
  if (open || pattern.startsWith('/dev/fd/') || (stats && !stats.isFile() && !stats.isDirectory())) {
    if (!run) throw new UsageError(`a command to paste cannot read ${pattern}. Save it to a file, and name that.`);
    const path = join(run.scratch, `input-${index}`);
    await pipeline(open?.() ?? createReadStream(pattern), createWriteStream(path), { signal: run.signal });
    const { size, mtimeMs } = statSync(path);
    return [{ path, name: pattern, size, modified: mtimeMs }];
  }
  const [files] = await (await storageFor(pattern)).expand([pattern]);
  for (const { path } of files) accessSync(path, constants.R_OK);
  return files;
}
