import { UsageError } from '../../lib/base/errors.ts';
import { option } from '../../lib/base/options.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { inspect } from '../../lib/inspect/inspect.ts';
import { moduleOf } from '../../lib/inspect/print/code.ts';
import { jsonOf } from '../../lib/inspect/print/json.ts';
import { pageOf } from '../../lib/inspect/print/page.ts';
import { READER } from '../../lib/inspect/sources.ts';
import { parseInputs } from '../../lib/job/input-files.ts';
import { INPUT_OPTIONS } from '../../lib/script/input-options.ts';
import { inGroup, parseCommand } from '../command-line.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';
import { writeStdout } from '../stdout.ts';

const WIDTH_WITHOUT_TERMINAL = 120;

const USAGE = `mrpipe inspect FILE... [OPTIONS]

Shows how files are written, their columns and first rows, and a dataset that reads them.
A FILE may be a folder, a glob, a URI, or - for stdin.`;

const OPTIONS = {
  all: option.flag('read every row, and not only the head of each file'),
  format: option.choice('print all for a person, only the dataset as a module, or JSON', ['table', 'ts', 'json'], {}),
  ...inGroup('The input, which is otherwise sniffed:', INPUT_OPTIONS),
};

export async function main(args: string[]): Promise<void> {
  const { options, words, rest } = parseCommand(args, USAGE, OPTIONS);
  const { all, format, ...overrides } = options;
  const inputs = parseInputs(READER, [...words, ...rest], () => process.stdin);
  if (inputs.length === 0) throw new UsageError('name a file, as in mrpipe inspect flights.csv.');
  const inspection = await interruptible((signal) =>
    withRun({ signal, progress: terminalProgress() }, (run) => inspect({ inputs, overrides, all }, run)),
  );
  if (format === 'ts') return writeStdout([moduleOf(inspection)]);
  if (format === 'json') return writeStdout([jsonOf(inspection)]);
  return writeStdout([await pageOf(inspection, process.stdout.columns || WIDTH_WITHOUT_TERMINAL)]);
}
