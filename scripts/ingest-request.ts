import type { Dataset } from '../lib/input/dataset.ts';
import { matchColumns } from '../lib/input/names.ts';
import type { InputOverrides } from '../lib/input/reading.ts';
import { DATASETS } from '../lib/analyses/catalog.ts';
import type { Period } from '../lib/base/calendar.ts';
import { UsageError } from '../lib/base/errors.ts';
import { nearest } from '../lib/base/nearest.ts';
import { type Budget, BUDGET_OPTIONS } from '../lib/script/budget.ts';
import { INPUT_OPTIONS } from '../lib/script/input-options.ts';
import { option, type OptionTexts, parseOptions } from '../lib/base/options.ts';
import { commandLine } from './command-line.ts';
import { declareOptions, textsOf } from './option-flags.ts';

/** The words after `mrpipe ingest`, understood. */
export interface IngestRequest {
  dataset: Dataset;
  inputs: string[];
  output: string;
  overwrite: boolean;
  /** Undefined for all that the files have in common. */
  columns: string[] | undefined;
  period: Period;
  /** `--from` and `--to`, as they were typed. */
  periodTexts: OptionTexts;
  budget: Budget;
  overrides: InputOverrides;
}

const PERIOD_OPTIONS = option.period();
const INGEST_OPTIONS = {
  output: { ...option.text('the folder to write, local or on HDFS', {}), placeholder: 'DIR' },
  overwrite: option.flag('replace that folder, if mrpipe wrote it'),
  columns: { ...option.text('the columns to keep (default: all that every file has)', {}), placeholder: 'A,B' },
  ...PERIOD_OPTIONS,
};
const DATASET_NAMES = DATASETS.map(({ name }) => name);
const USAGE = `mrpipe ingest DATASET FILE... --output DIR [OPTIONS]

Turns files of any layout into one clean dataset that any engine can split.
DATASET is one of ${DATASET_NAMES.join(', ')}. A FILE may be a folder, a glob, a URI, or - for stdin.`;

export async function parseIngestRequest(args: string[]): Promise<IngestRequest> {
  const parser = commandLine(args, USAGE);
  declareOptions(parser, INGEST_OPTIONS, 'The dataset:');
  declareOptions(parser, { ...BUDGET_OPTIONS, ...INPUT_OPTIONS }, 'The input, which is otherwise sniffed:');
  const flags = await parser.parse();
  const [name, ...inputs] = [...flags._, ...((flags['--'] as string[] | undefined) ?? [])].map(String);
  const texts = textsOf(flags, { ...INGEST_OPTIONS, ...BUDGET_OPTIONS, ...INPUT_OPTIONS });
  const { output, overwrite, columns, from, to } = parseOptions(INGEST_OPTIONS, texts);

  const dataset = datasetNamed(name);
  if (inputs.length === 0) throw new UsageError(`name the files, as in mrpipe ingest ${name} *.csv --output clean.`);
  if (!output) throw new UsageError('ingest needs a folder to write. Add --output DIR.');
  return {
    dataset,
    inputs,
    output,
    overwrite,
    columns: columns === undefined ? undefined : columnsNamed(columns, dataset),
    period: { from, to },
    periodTexts: textsOf(flags, PERIOD_OPTIONS),
    budget: parseOptions(BUDGET_OPTIONS, texts),
    overrides: parseOptions(INPUT_OPTIONS, texts),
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
