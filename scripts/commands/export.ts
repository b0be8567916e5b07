import { Failure, UsageError } from '../../lib/base/errors.ts';
import { counted } from '../../lib/base/numbers.ts';
import { openResult } from '../../lib/results/folder.ts';
import { formatResult } from '../../lib/results/format.ts';
import { parseAddress } from '../../lib/results/mongodb/address.ts';
import { interruptible } from '../interruptible.ts';
import { recipeFor } from '../../lib/analyses/catalog.ts';
import { maxRowsOption } from '../../lib/results/digest.ts';
import { parseCommand } from '../command-line.ts';
import { flagOf, option } from '../../lib/base/options.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `Usage: mrpipe export DIR [--format FORMAT | --to mongodb://HOST/DATABASE]

Turns the --output folder of a finished run, local or in HDFS, into a file on stdout or a MongoDB collection.`;

const FORMATS = ['csv', 'json', 'jsonl', 'tsv', 'grafana'] as const;

function formatNamed(text: string): (typeof FORMATS)[number] {
  const format = FORMATS.find((each) => each === text);
  if (format) return format;
  const choices = FORMATS.map((each) => `"${each}"`).join(', ');
  throw new UsageError(
    `Invalid values: Argument: format, Given: "${text}", Choices: ${choices}. See mrpipe export --help.`,
  );
}

const OPTIONS = {
  format: { ...option.choice('what to write', FORMATS, { default: 'csv' }), parse: formatNamed },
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

  if (target === 'mongodb') return toMongo(folders[0], flags.to ?? '', flags.collection, flags.overwrite);
  const result = await openResult(folders[0]);
  if (target === 'grafana') {
    const { dashboardOf } = await import('../../lib/results/grafana/dashboard.ts');
    return writeStdout([await dashboardOf(result, flags.title || result.manifest.job, flags.maxRows, recipeFor)]);
  }
  if (flags.bom) await writeStdout(['\ufeff']);
  await writeStdout(formatResult(result, target));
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
