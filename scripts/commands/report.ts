import { closeSync, mkdirSync, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { Failure, UsageError } from '../../lib/base/errors.ts';
import { openResult, type Result } from '../../lib/results/folder.ts';
import { REPORT_START, reportOf } from '../../lib/results/report/report.ts';
import { writeWholeFile } from '../../lib/storage/write-file.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { recipeFor } from '../../lib/analyses/catalog.ts';
import { maxRowsOption } from '../../lib/results/digest.ts';
import { parseCommand } from '../command-line.ts';
import { option } from '../../lib/base/options.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `Usage: mrpipe report DIR... --output FILE.html

Turns the --output folders of finished runs, local or in HDFS, into one page that needs no network.`;

const OPTIONS = {
  output: { ...option.text('the page to write, or - for stdout', {}), placeholder: 'FILE' },
  title: option.text("the page's heading", { default: 'mrpipe report' }),
  maxRows: maxRowsOption("rows in each result's table", 20_000),
  overwrite: option.flag('replace the file even if it is not a report'),
};

export async function main(args: string[]): Promise<void> {
  const { options, words, rest } = parseCommand(args, USAGE, OPTIONS);
  const { output, title, maxRows, overwrite } = options;
  const folders = [...words, ...rest];
  if (output === undefined) throw new UsageError('Missing required argument: output. See mrpipe report --help.');
  if (folders.length === 0) throw new UsageError('report takes at least one output folder. See mrpipe report --help.');
  if (isRemote(output) || output === '') throw new UsageError('--output takes a local file, or - for stdout.');
  if (output !== '-') checkTarget(output, overwrite);

  const results: Result[] = [];
  for (const folder of folders) results.push(await openResult(folder));
  const page = await reportOf(results, title, maxRows, recipeFor);
  if (output === '-') return writeStdout([page]);
  mkdirSync(dirname(output), { recursive: true });
  await writeWholeFile(output, [page]);
  process.stderr.write(`Wrote ${output}.\n`);
}

function checkTarget(path: string, overwrite: boolean): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isFile()) throw new Failure(`${path} is not a file. Give --output a file's name, or - for stdout.`);
  if (overwrite || stats.size === 0 || isReport(path)) return;
  throw new Failure(`${path} already exists, and is not a report. Choose another --output, or add --overwrite.`);
}

function isReport(path: string): boolean {
  const start = Buffer.alloc(REPORT_START.length);
  const fd = openSync(path, 'r');
  readSync(fd, start);
  closeSync(fd);
  return start.toString() === REPORT_START;
}
