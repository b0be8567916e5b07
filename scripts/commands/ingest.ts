import { DATASETS, JOBS } from '../../lib/analyses/catalog.ts';
import { UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { counted, withCommas } from '../../lib/base/numbers.ts';
import { option } from '../../lib/base/options.ts';
import { ingest, type Ingested } from '../../lib/ingest/ingest.ts';
import { type IngestRequest, readerOf } from '../../lib/ingest/plan.ts';
import type { Dataset } from '../../lib/input/dataset.ts';
import { matchColumns } from '../../lib/input/names.ts';
import { parseInputs } from '../../lib/job/input-files.ts';
import { REJECTS_FILE } from '../../lib/protocol/folder-format.ts';
import { BUDGET_OPTIONS, describeReject, describeRows } from '../../lib/script/budget.ts';
import { INPUT_OPTIONS } from '../../lib/script/input-options.ts';
import { inGroup, parseCommand } from '../command-line.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';

const OPTIONS = {
  ...inGroup('The dataset:', {
    output: { ...option.text('the folder to write, local or on HDFS', {}), placeholder: 'DIR' },
    overwrite: option.flag('replace that folder, if mrpipe wrote it'),
    columns: { ...option.text('the columns to keep (default: all that every file has)', {}), placeholder: 'A,B' },
    ...option.period(),
  }),
  ...inGroup('The input, which is otherwise sniffed:', { ...BUDGET_OPTIONS, ...INPUT_OPTIONS }),
};
const DATASET_NAMES = DATASETS.map(({ name }) => name);
const USAGE = `mrpipe ingest DATASET FILE... --output DIR [OPTIONS]

Turns files of any layout into one clean dataset that any engine can split.
DATASET is one of ${DATASET_NAMES.join(', ')}. A FILE may be a folder, a glob, a URI, or - for stdin.`;

export async function main(args: string[]): Promise<void> {
  const request = requestOf(args);
  const progress = terminalProgress();
  await interruptible(async (signal) => {
    const ingested = await ingest(request, { signal, progress }).finally(() => progress.clear());
    for (const line of summaryOf(ingested, request.output)) progress.say(line);
  });
}

function requestOf(args: string[]): IngestRequest {
  const { options, texts, words, rest } = parseCommand(args, USAGE, OPTIONS);
  const { output, overwrite, columns, from, to, maxRejects, strict, ...overrides } = options;
  const [name, ...files] = [...words, ...rest];
  const dataset = datasetNamed(name);
  if (files.length === 0) throw new UsageError(`name the files, as in mrpipe ingest ${name} *.csv --output clean.`);
  if (!output) throw new UsageError('ingest needs a folder to write. Add --output DIR.');
  return {
    dataset,
    columns: columns === undefined ? undefined : columnsNamed(columns, dataset),
    inputs: parseInputs(readerOf(dataset), files, () => process.stdin),
    output,
    overwrite,
    period: { from, to },
    periodTexts: Object.fromEntries(Object.entries(texts).filter(([flag]) => flag === 'from' || flag === 'to')),
    budget: { maxRejects, strict },
    overrides,
    neededColumns: JOBS.flatMap((job) => Object.values(job.inputs)).flatMap((input) =>
      input !== 'lines' && input.dataset.name === dataset.name ? [input.columns] : [],
    ),
  };
}

function datasetNamed(name: string | undefined): Dataset {
  const dataset = DATASETS.find((each) => each.name === name);
  if (dataset) return dataset;
  const fault =
    name === undefined ? 'name a dataset.' : `there is no dataset "${name}".${nearest(name, DATASET_NAMES)}`;
  throw new UsageError(`${fault} The datasets are ${DATASET_NAMES.join(', ')}.`);
}

function columnsNamed(list: string, { name, fields }: Dataset): string[] {
  const all = Object.keys(fields);
  const columns = list.split(',').map((word) => {
    const [column] = Object.keys(matchColumns([word], fields));
    if (column !== undefined) return column;
    throw new UsageError(`${name} has no column "${word}".${nearest(word, all)} It has ${all.join(', ')}.`);
  });
  return [...new Set(columns)];
}

function* summaryOf({ dataset, rows, rejects, leftOut }: Ingested, output: string): Generator<string> {
  yield describeRows(dataset, rows);
  for (const reject of rejects) yield `  rejected ${describeReject(reject)}`;
  if (rows.rejected > rejects.length) {
    yield `  and ${withCommas(rows.rejected - rejects.length)} more: all are in ${output}/${REJECTS_FILE}`;
  }
  if (rows.salvaged > 0) yield `  ${withCommas(rows.salvaged)} of them kept for the jobs that do not need the bad cell`;
  if (leftOut.length > 0) yield `Left out, as not every file has them: ${leftOut.join(', ')}.`;
  yield `Wrote ${counted(rows.written, 'row')} to ${output}.`;
}
