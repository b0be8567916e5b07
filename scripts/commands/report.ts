import {
  closeSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describeError, Failure, UsageError } from '../../lib/base/errors.ts';
import { openResult, type Result } from '../../lib/results/folder.ts';
import { REPORT_START, reportOf } from '../../lib/results/report/report.ts';
import { ownedName, sweep } from '../../lib/storage/leftovers.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { resultArguments, rowLimit } from '../result-arguments.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `Usage: mrpipe report DIR... --output FILE.html

Turns the --output folders of finished runs, local or in HDFS, into one page that needs no network.`;

const OPTIONS = {
  output: { type: 'string', requiresArg: true, demandOption: true, describe: 'the page to write, or - for stdout' },
  title: { type: 'string', requiresArg: true, default: 'mrpipe report', describe: "the page's heading" },
  'max-rows': { type: 'string', requiresArg: true, default: '20000', describe: "rows in each result's table" },
  overwrite: { type: 'boolean', describe: 'replace the file even if it is not a report' },
} as const;

const DRAFT_PREFIX = '.mrpipe-report-';

export async function main(args: string[]): Promise<void> {
  const { folders, flags } = resultArguments(args, USAGE, OPTIONS);
  if (folders.length === 0) throw new UsageError('report takes at least one output folder. See mrpipe report --help.');
  const { output, title, overwrite = false } = flags;
  if (isRemote(output) || output === '') throw new UsageError('--output takes a local file, or - for stdout.');
  const maxRows = rowLimit(flags.maxRows);
  const target = output === '-' ? undefined : checkTarget(output, overwrite);

  const results: Result[] = [];
  for (const folder of folders) results.push(await openResult(folder));
  const page = await reportOf(results, title, maxRows);
  if (target === undefined) return writeStdout([page]);
  writeWhole(target, page);
  process.stderr.write(`Wrote ${output}.\n`);
}

/** The file to write, past any link. */
function checkTarget(path: string, overwrite: boolean): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return path;
  if (!stats.isFile()) throw new Failure(`${path} is not a file. Give --output a file's name, or - for stdout.`);
  if (overwrite || stats.size === 0 || isReport(path)) return realpathSync(path);
  throw new Failure(`${path} already exists, and is not a report. Choose another --output, or add --overwrite.`);
}

function isReport(path: string): boolean {
  const start = Buffer.alloc(REPORT_START.length);
  const fd = openSync(path, 'r');
  readSync(fd, start);
  closeSync(fd);
  return start.toString() === REPORT_START;
}

// By a rename, so that a full disk or a kill leaves no half of a page.
function writeWhole(path: string, page: string): void {
  const draft = join(dirname(path), ownedName(DRAFT_PREFIX));
  try {
    mkdirSync(dirname(path), { recursive: true });
    sweep(dirname(path), DRAFT_PREFIX);
    writeFileSync(draft, page);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Failure(`cannot write ${path}: ${describeError(error)}`);
  }
}
