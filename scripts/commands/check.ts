import { existsSync } from 'node:fs';
import { Failure } from '../../lib/base/errors.ts';
import { option } from '../../lib/base/options.ts';
import { withVisibleControls } from '../../lib/base/text.ts';
import { needsCluster } from '../../lib/check/case-command.ts';
import { checkCases, type Verdict } from '../../lib/check/check-cases.ts';
import { findCases } from '../../lib/check/golden-case.ts';
import { clearReport, junitOf, writeReport } from '../../lib/check/junit.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { parseCommand } from '../command-line.ts';
import { interruptible } from '../interruptible.ts';
import { defaultParallel } from '../../lib/process/limits.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe check [DIR...] [OPTIONS] [-- MORE ARGS]

Runs the golden cases under each DIR (default test/golden, or else this folder). A case is a folder with a file named cmd, which holds the words after mrpipe, and expected.tsv or expected-error.txt. MORE ARGS are added to every case.`;

const OPTIONS = {
  update: option.flag('rewrite the expected files with what the cases give now'),
  shake: option.flag('also fail a case whose result depends on how it is run'),
  tolerance: option.number('with --shake, the relative difference that is rounding', { min: 0, max: 0.999 }),
  junit: { ...option.text('write a JUnit report'), placeholder: 'FILE' },
  timeout: option.number('the seconds that a case may take (default 120, on a cluster 1800)', { min: 0.1, max: 86400 }),
  parallel: option.integer('how many cases run at once (default one a core, on a cluster 1)', { min: 1 }),
};

export async function main(args: string[]): Promise<number> {
  const { options, words, rest: more } = parseCommand(args, USAGE, OPTIONS);
  const { update, shake, tolerance, junit, timeout } = options;
  const roots = words.length > 0 ? words : [existsSync('test/golden') ? 'test/golden' : '.'];
  if (junit) clearReport(junit);
  const folders = findCases(roots);

  const parallel = options.parallel ?? (needsCluster(more) ? 1 : defaultParallel());
  const settings = { more, update, shake, tolerance, parallel, seconds: timeout };
  // If stdout fails, the final writeStdout reports it.
  process.stdout.on('error', () => {});
  const verdicts = await interruptible((signal) =>
    withRun({ signal }, ({ scratch }) =>
      checkCases(folders, { ...settings, scratch, signal }, (verdict) => process.stdout.write(describe(verdict))),
    ),
  );
  if (junit) await writeReport(junit, junitOf(verdicts, process.uptime()));

  const failed = verdicts.filter(({ status }) => status === 'FAILED').length;
  const passed = verdicts.filter(({ status }) => status === 'ok' || status === 'updated').length;
  await writeStdout([`${passed} passed, ${failed} failed\n`]);
  if (passed + failed === 0) throw new Failure('every case was skipped, so nothing was checked.');
  return failed > 0 ? 1 : 0;
}

function describe({ folder, status, reason }: Verdict): string {
  const [headline, ...details] = reason?.split('\n') ?? [];
  const title = `${status.padEnd(8)}${folder}${headline ? `: ${headline}` : ''}`;
  // Control characters in a failing script's log are escaped, so that they cannot drive the terminal.
  return [title, ...details.map((line) => `        ${line}`)]
    .map((line) => `${withVisibleControls(line, '\t')}\n`)
    .join('');
}
