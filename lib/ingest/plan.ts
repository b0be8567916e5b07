import type { Period } from '../base/calendar.ts';
import { Failure, UsageError } from '../base/errors.ts';
import type { Run } from '../engines/engine.ts';
import { isTime, type Value } from '../input/cells/cell.ts';
import { overridesFor } from '../input/columns/overrides.ts';
import type { Dataset, Selection } from '../input/dataset.ts';
import { originsOf } from '../input/formats.ts';
import type { Layout } from '../input/layout.ts';
import type { InputOverrides } from '../input/reading.ts';
import { inputSniffer } from '../input/sniff.ts';
import { expandInputs, type InputPattern } from '../job/input-files.ts';
import type { Job } from '../job/job.ts';
import type { InputFile } from '../job/plan.ts';
import type { Budget } from '../script/budget.ts';

export interface IngestRequest {
  dataset: Dataset;
  inputs: InputPattern[];
  output: string;
  overwrite: boolean;
  /** Undefined for all that the files have in common. */
  columns: string[] | undefined;
  period: Period;
  /** The period's bounds that were given, as the manifest records them. */
  periodTexts: Record<string, string>;
  budget: Budget;
  overrides: InputOverrides;
  /** The columns of each job that reads this dataset. A row with a bad cell is kept if one of them can use it. */
  neededColumns: (readonly string[])[];
}

export interface IngestPlan extends IngestRequest {
  files: (InputFile & { layout: Layout })[];
  columns: string[];
  /** The columns that only some of the files have. */
  leftOut: string[];
  /** The times that the period is tested on. Empty if there is no period. */
  times: string[];
  /** `columns`, then any of `times` that is not among them. */
  selection: Selection<Record<string, Value>>;
}

/** Ingesting finds its files as a job would whose one input is the dataset. */
export function readerOf(dataset: Dataset): Pick<Job, 'name' | 'inputs'> {
  return { name: 'ingest', inputs: { [dataset.name]: dataset.select(Object.keys(dataset.fields)) } };
}

/** Finds and sniffs the files, and settles the columns, before anything is written. */
export async function planIngest(request: IngestRequest, run: Run): Promise<IngestPlan> {
  const { dataset } = request;
  const overrides = overridesFor(dataset.name, readerOf(dataset).inputs, request.overrides);
  const all = Object.keys(dataset.fields);
  const found = await expandInputs(readerOf(dataset), request.inputs, run);
  const sniffAll = async (selection: Selection): Promise<IngestPlan['files']> => {
    const sniff = inputSniffer(selection, overrides);
    const files = [];
    for (const file of found) {
      run.signal.throwIfAborted();
      files.push({ ...file, layout: await sniff(file) });
    }
    return files;
  };

  // What a large Parquet file on a cluster holds is known only once it is read.
  const seen = (await sniffAll(dataset.select(request.columns ?? []))).map(({ layout }) =>
    layout.unseen ? all : Object.keys(originsOf(layout)),
  );
  const common = all.filter((name) => seen.every((fields) => fields.includes(name)));
  const columns = request.columns ?? common;
  if (columns.length === 0)
    throw new Failure(`the files have no column of ${dataset.name} in common. Ingest them separately.`);
  const leftOut = request.columns
    ? []
    : all.filter((name) => !common.includes(name) && seen.some((fields) => fields.includes(name)));
  const times = timesOf(request, columns, common);
  const selection = dataset.select([...new Set([...columns, ...times])]) as IngestPlan['selection'];
  return { ...request, files: await sniffAll(selection), columns, leftOut, times, selection };
}

function timesOf({ dataset, periodTexts }: IngestRequest, columns: string[], common: string[]): string[] {
  if (Object.keys(periodTexts).length === 0) return [];
  const times = [columns, common, Object.keys(dataset.fields)]
    .map((names) => names.filter((name) => isTime(dataset.fields[name])))
    .find((names) => names.length > 0);
  if (!times) throw new UsageError(`${dataset.name} has no dates, so --from and --to mean nothing. Leave them out.`);
  return times;
}
