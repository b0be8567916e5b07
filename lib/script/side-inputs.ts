import { existsSync } from 'node:fs';
import { chunksOfFile } from '../base/descriptors.ts';
import { UsageError } from '../base/errors.ts';
import { flagOf } from '../base/options.ts';
import type { Layout } from '../input/layout.ts';
import type { RowBatch } from '../input/reading.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import type { Source } from '../protocol/sources.ts';
import { filesAt, filesUnder } from '../storage/local-files.ts';
import type { TaskContext } from './context.ts';
import { filesIn, pathIn } from './io.ts';
import { LineReader } from './line-reader.ts';
import { RowCounter } from './row-counter.ts';
import type { RowVisitor } from './row-visitor.ts';
import { batchesOf, filesNamed, sniffingOf } from './splits.ts';
import type { Input } from './task.ts';

const CHUNK_SIZE = 1 << 18;

type SideFile = Omit<Source<Layout>, 'dataset'>;

/** The rows of an input that every task reads whole, or the fields of each record of an earlier step. */
export async function loadSide(name: string, context: TaskContext): Promise<Iterable<unknown>> {
  const input = context.job.inputs[name] as Input | undefined;
  if (!input) {
    const lines = sideLines(name, context);
    return {
      *[Symbol.iterator]() {
        for (const line of lines()) yield line.split('\t').map(unescapeField);
      },
    };
  }
  const rows: unknown[] = [];
  const visit = (row: unknown): void => void rows.push(input === 'lines' ? row : { ...(row as object) });
  await visitSide(name, { visit, finish() {} }, context);
  return rows;
}

/** Visits each row of an input that every task reads whole. The launcher counts them once. */
export async function visitSide(name: string, visitor: RowVisitor, context: TaskContext): Promise<void> {
  const { budget, reporter, period, overrides } = context;
  const files = locate(name, context);
  const counter = new RowCounter(name, budget, reporter, true);
  const sniffing = sniffingOf(name, context);
  let current: RowBatch<unknown> | undefined;
  for (const file of files) {
    const tally = counter.open(file.name, 0);
    const split = { ...file, ...sniffing, kind: 'file', start: 0 } as const;
    visitor.beginSplit?.(split, tally, () => current?.line ?? null);
    for await (current of batchesOf(split, context.job.inputs[name], { period, overrides, tally })) {
      current.forEach(visitor.visit);
      await visitor.endBatch?.();
    }
    await visitor.endSplit?.();
    tally.close();
  }
  if (files.length > 0) counter.finish();
  visitor.finish();
}

/** Finds an earlier step's files, and gives a function that reads their records. */
export function sideLines(name: string, context: TaskContext): () => Generator<string> {
  const files = locate(name, context);
  return () => linesOf(files);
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

function* linesOf(files: SideFile[]): Generator<string> {
  for (const { path } of files) {
    const chunks = chunksOfFile(path, CHUNK_SIZE);
    try {
      const reader = new LineReader(chunks);
      for (let line; (line = reader.next()) !== undefined;) {
        if (!line.startsWith(NOTE_PREFIX)) yield line;
      }
    } finally {
      // This closes the file if the loader stopped early.
      chunks.return(undefined);
    }
  }
}
