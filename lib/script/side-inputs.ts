import { closeSync, existsSync, openSync } from 'node:fs';
import type { Selection } from '../input/dataset.ts';
import { readFile } from '../input/read.ts';
import type { InputOverrides } from '../input/reading.ts';
import type { Period } from '../base/calendar.ts';
import { UsageError } from '../base/errors.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { filesAt, filesUnder } from '../storage/local-files.ts';
import type { Arguments } from './arguments.ts';
import type { Budget } from './budget.ts';
import { Ledger } from './ledger.ts';
import { LineReader } from './line-reader.ts';
import { flagOf } from '../base/options.ts';
import type { Reporter } from './reporter.ts';
import { givenSources, type Source } from './sources.ts';
import type { ScriptJob } from './task.ts';

interface Context {
  job: ScriptJob;
  args: Arguments;
  reporter: Reporter;
  period: Period;
  overrides: InputOverrides;
  budget: Budget;
}

type SideFile = Pick<Source, 'name' | 'path' | 'layout'>;

/** The rows of a dataset that every task reads whole, or the records of an earlier step. */
export async function loadSide(name: string, context: Context): Promise<Iterable<unknown>> {
  const files = locate(name, context);
  const selection = context.job.inputs[name] as Selection<object> | undefined;
  return selection ? rowsOf(name, selection, files, context) : { [Symbol.iterator]: () => recordsOf(files) };
}

function locate(name: string, { job, args }: Context): SideFile[] {
  const flag = flagOf(name);
  const named = args.sidePaths.get(name);
  if (named) return named.flatMap((path) => filesAt(path));
  const sources = givenSources();
  if (sources && name in job.inputs) return sources.filter(({ dataset }) => dataset === name);
  // A shipped script is a link to another folder, so its side files are in the working directory, not beside it.
  if (name in job.inputs && job.optional?.includes(name)) return [];
  if (!existsSync(flag))
    throw new UsageError(`${flag} is needed. Name it with --${flag} PATH, or ship it as ./${flag}.`);
  // A step that had no records may have left no part file.
  return name in job.inputs ? filesAt(flag) : filesUnder(flag);
}

async function rowsOf(
  name: string,
  selection: Selection<object>,
  files: SideFile[],
  context: Context,
): Promise<object[]> {
  const { budget, reporter, period, overrides } = context;
  const ledger = new Ledger(name, budget, reporter, true);
  const rows: object[] = [];
  for (const file of files) {
    const tally = ledger.open(file.name, 0);
    for await (const batch of readFile(file, { selection, period, overrides, tally })) {
      batch.forEach((row) => rows.push({ ...row }));
    }
    tally.close();
  }
  if (files.length > 0) ledger.settle();
  return rows;
}

function* recordsOf(files: SideFile[]): Generator<string[]> {
  for (const { path } of files) {
    const fd = openSync(path, 'r');
    try {
      const reader = new LineReader(fd);
      for (let line; (line = reader.next()) !== undefined;) {
        if (!line.startsWith(NOTE_PREFIX)) yield line.split('\t').map(unescapeField);
      }
    } finally {
      closeSync(fd);
    }
  }
}
