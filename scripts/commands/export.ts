import { Failure, UsageError } from '../../lib/base/errors.ts';
import { counted } from '../../lib/base/numbers.ts';
import { openResult, type Result } from '../../lib/results/folder.ts';
import { formatResult } from '../../lib/results/format.ts';
import { parseAddress } from '../../lib/results/mongodb/address.ts';
import { writePartitions } from '../../lib/results/partition.ts';
import { storageFor } from '../../lib/storage/storage-for.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { isReplaceable, keepReceipt, notOurFile, writeWholeFile } from '../../lib/storage/write-file.ts';
import { writeFolder } from '../../lib/storage/write-folder.ts';
import { say } from '../progress.ts';
import { interruptible } from '../interruptible.ts';
import { recipeFor } from '../../lib/analyses/catalog.ts';
import { maxRowsOption } from '../../lib/results/digest.ts';
import { parseCommand } from '../command-line.ts';
import { flagOf, option, type Option, type OptionValues, splitRepeats, textOption } from '../../lib/base/options.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `Usage: mrpipe export DIR [--format FORMAT] [--output FILE]
       mrpipe export DIR [--format FORMAT] --partition-by COLUMN --output DIR
       mrpipe export DIR --to mongodb://HOST/DATABASE

Turns the --output folder of a finished run, local or in HDFS, into a file, a folder for each value of a column, or a MongoDB collection.`;

const FORMATS = ['csv', 'json', 'jsonl', 'tsv', 'parquet', 'grafana'] as const;

type Format = (typeof FORMATS)[number];
type Formatter = (result: Result) => AsyncIterable<string | Uint8Array>;

function formatNamed(text: string): Format {
  const format = FORMATS.find((each) => each === text);
  if (format) return format;
  const choices = FORMATS.map((each) => `"${each}"`).join(', ');
  throw new UsageError(
    `Invalid values: Argument: format, Given: "${text}", Choices: ${choices}. See mrpipe export --help.`,
  );
}

const OPTIONS = {
  format: { ...option.choice('what to write', FORMATS, { default: 'csv' }), parse: formatNamed },
  output: textOption('PATH', 'the file to write instead of stdout, or the folder for --partition-by'),
  partitionBy: {
    describe: 'write a COLUMN=VALUE folder for each value, as Hive and Spark read them; may be repeated',
    ...{ placeholder: 'COLUMN', expects: 'a column', repeats: true, parse: splitRepeats },
  } as Option<string[] | undefined>,
  bom: option.flag('csv: start with the mark that tells Excel it is UTF-8'),
  title: option.text("grafana: the dashboard's name (default the job's)", {}),
  maxRows: maxRowsOption("grafana: rows in the dashboard's table", 2000),
  to: { ...option.text('a MongoDB address; MRPIPE_MONGODB_PASSWORD may hold its password', {}), placeholder: 'URI' },
  collection: option.text("MongoDB: the collection (default from the job's name)", {}),
  overwrite: option.flag('MongoDB: replace a collection even if mrpipe did not write it'),
};

const NEEDS = { bom: 'csv', title: 'grafana', maxRows: 'grafana', collection: 'mongodb', overwrite: 'mongodb' };

export async function main(args: string[]): Promise<void> {
  try {
    await exportResult(args);
  } catch (error) {
    // An address in the wrong place is echoed as any mistaken word would be.
    if (error instanceof Failure) error.message = error.message.replace(/(:\/\/)(?!USER:)[^:/\s]*:\S*@/g, '$1***@');
    throw error;
  }
}

async function exportResult(args: string[]): Promise<void> {
  const { options: flags, texts, words, rest } = parseCommand(args, USAGE, OPTIONS);
  const folders = [...words, ...rest];
  if (folders.some((word) => /^mongodb(\+srv)?:/.test(word)))
    throw new UsageError('put --to before a MongoDB address.');
  if (folders.length !== 1) throw new UsageError('export takes one output folder. See mrpipe export --help.');
  if (flags.to !== undefined && texts.format) throw new UsageError('give either --format or --to, not both.');
  const target = flags.to === undefined ? flags.format : 'mongodb';
  for (const [name, needed] of Object.entries(NEEDS)) {
    if (texts[name] === undefined || needed === target) continue;
    throw new UsageError(
      `--${flagOf(name)} goes with ${needed === 'mongodb' ? '--to mongodb://…' : `--format ${needed}`}.`,
    );
  }

  const { output = '-', partitionBy } = flags;
  if (target === 'mongodb') {
    if (texts.output ?? partitionBy)
      throw new UsageError('--output and --partition-by write files. Leave them out, or leave out --to.');
    return toMongo(folders[0], flags.to ?? '', flags.collection, flags.overwrite);
  }
  if (isRemote(output)) throw new UsageError('export writes to this machine. Give --output a local path.');
  if (partitionBy && (output === '-' || target === 'grafana')) {
    throw new UsageError('--partition-by needs --output DIR, and a format that holds rows.');
  }
  if (target === 'parquet' && output === '-' && process.stdout.isTTY)
    throw new UsageError('Parquet is not text. Add --output FILE.');
  const result = await openResult(folders[0]);
  if (partitionBy) return toPartitions(result, [...new Set(partitionBy)], output, flags);
  if (output !== '-' && !isReplaceable(output)) throw notOurFile(output);
  const chunks = (await formatterOf(result, flags))(result);
  if (output === '-') return writeStdout(chunks);
  await interruptible((signal) => writeWholeFile(output, chunks, signal));
  keepReceipt(output);
  say(`Wrote ${output}.`);
}

/** `whole` decides Parquet's types, so that they are the same in every partition. */
async function formatterOf(
  whole: Result,
  { format, bom, title, maxRows }: OptionValues<typeof OPTIONS>,
): Promise<Formatter> {
  if (format === 'parquet') {
    const { formatParquet, parquetColumnsOf } = await import('../../lib/results/parquet.ts');
    const columns = await parquetColumnsOf(whole);
    return (result) => formatParquet(result, columns);
  }
  return async function* (result) {
    if (bom) yield '\ufeff';
    if (format === 'grafana') {
      const { dashboardOf } = await import('../../lib/results/grafana/dashboard.ts');
      yield await dashboardOf(result, title || result.manifest.job, maxRows, recipeFor);
    } else yield* formatResult(result, format);
  };
}

async function toPartitions(
  result: Result,
  columns: string[],
  output: string,
  flags: OptionValues<typeof OPTIONS>,
): Promise<void> {
  if ((await (await storageFor(output)).entries(output)) !== undefined) {
    throw new Failure(`${output} already exists. Remove it, or choose another --output.`);
  }
  const how = { columns, extension: flags.format, format: await formatterOf(result, flags) };
  const count = await interruptible((signal) =>
    writeFolder(output, { overwrite: false, inputs: [] }, (draft) => writePartitions(result, how, draft, signal)),
  );
  say(`Wrote ${counted(count, 'partition')} to ${output}.`);
}

async function toMongo(folder: string, uri: string, name: string | undefined, overwrite: boolean): Promise<void> {
  const address = parseAddress(uri, process.env.MRPIPE_MONGODB_PASSWORD);
  const result = await openResult(folder);
  const collection = name ?? result.manifest.job.replace(/[^\p{L}\p{N}]+/gu, '_');
  const { exportToMongo } = await import('../../lib/results/mongodb/export.ts');
  const count = await interruptible((signal) => exportToMongo(result, { address, collection, overwrite }, signal));
  process.stderr.write(
    `Wrote ${counted(count, 'document')} to ${address.database}.${collection} at ${address.hosts}.\n`,
  );
}
