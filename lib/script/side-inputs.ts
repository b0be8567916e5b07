import { existsSync } from 'node:fs';
import { chunksOfFile } from '../base/descriptors.ts';
import { UsageError } from '../base/errors.ts';
import { flagOf } from '../base/options.ts';
import type { Layout } from '../input/layout.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import type { Source } from '../protocol/sources.ts';
import { filesAt, filesUnder } from '../storage/local-files.ts';
import type { TaskContext } from './context.ts';
import { filesIn, pathIn } from './io.ts';
import { LineReader } from './line-reader.ts';
import { RowCounter } from './row-counter.ts';
import { batchesOf, filesNamed, sniffingOf } from './splits.ts';
import type { Input } from './task.ts';

type SideFile = Omit<Source<Layout>, 'dataset'>;

/** The rows of an input that every task reads whole, or the records of an earlier step. `check` sees each row kept. */
export async function loadSide(
  name: string,
  context: TaskContext,
  check?: (row: unknown) => void,
): Promise<Iterable<unknown>> {
  const files = locate(name, context);
  const input = context.job.inputs[name] as Input | undefined;
  return input ? rowsOf(name, input, files, context, check) : { [Symbol.iterator]: () => recordsOf(files) };
}

function locate(name: string, context: TaskContext): SideFile[] {
  const { io, environment, job, args, reporter } = context;
  const flag = flagOf(name);
  const named = args.sidePaths.get(name);
  if (named)
    return name in job.inputs ? filesNamed(named, context) : named.flatMap((path) => filesIn(io, path, filesAt));
  const sources = environment.sources();
  if (sources && name in job.inputs) {
    return sources.filter(({ dataset }) => dataset === name).map((file) => ({ ...file, path: pathIn(io, file.path) }));
  }
  // A shipped script is a link to another folder, so its side files are in the working directory, not beside it.
  const isThere = existsSync(pathIn(io, flag));
  // A task's folder holds what was shipped, where a person's may hold anything by that name.
  if (name in job.inputs && job.optional?.includes(name) && !(isThere && reporter.isTask)) return [];
  if (!isThere) throw new UsageError(`${flag} is needed. Name it with --${flag} PATH, or ship it as ./${flag}.`);
  // A step that had no records may have left no part file.
  return filesIn(io, flag, name in job.inputs ? filesAt : filesUnder);
}

async function rowsOf(
  name: string,
  input: Input,
  files: SideFile[],
  context: TaskContext,
  check?: (row: unknown) => void,
): Promise<unknown[]> {
  const { budget, reporter, period, overrides } = context;
  const counter = new RowCounter(name, budget, reporter, true);
  const sniffing = sniffingOf(name, context);
  const rows: unknown[] = [];
  for (const file of files) {
    const tally = counter.open(file.name, 0);
    for await (const batch of batchesOf({ ...file, ...sniffing, kind: 'file', start: 0 }, input, {
      period,
      overrides,
      tally,
    })) {
      batch.forEach((row) => {
        check?.(row);
        rows.push(input === 'lines' ? row : { ...(row as object) });
      });
    }
    tally.close();
  }
  if (files.length > 0) counter.finish();
  return rows;
}

function* recordsOf(files: SideFile[]): Generator<string[]> {
  for (const { path } of files) {
    const chunks = chunksOfFile(path);
    try {
      const reader = new LineReader(chunks);
      for (let line; (line = reader.next()) !== undefined;) {
        if (!line.startsWith(NOTE_PREFIX)) yield line.split('\t').map(unescapeField);
      }
    } finally {
      // This closes the file if the loader stopped early.
      chunks.return(undefined);
    }
  }
}
