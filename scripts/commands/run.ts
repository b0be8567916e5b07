import { basename } from 'node:path';
import { withCommas } from '../../lib/base/numbers.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import type { Accounts } from '../../lib/launch/accounts.ts';
import { VerifyFailure } from '../../lib/launch/audit.ts';
import { launch } from '../../lib/launch/launch.ts';
import type { Request } from '../../lib/launch/request.ts';
import type { Finished } from '../../lib/launch/run-plan.ts';
import { REJECTS_FILE, OMITTED_FILE } from '../../lib/protocol/folder-format.ts';
import { openResult } from '../../lib/results/folder.ts';
import { formatResult } from '../../lib/results/format.ts';
import { describeReject, describeRows } from '../../lib/script/budget.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { withDebugAdvice } from '../debug-advice.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';
import { type Display, parseRequest } from '../run-request.ts';
import { statsTable } from '../stats-table.ts';
import { writeStdout } from '../stdout.ts';

const PREVIEW_ROWS = 40;

export async function main(args: string[]): Promise<void> {
  const request = await parseRequest(args, 'mrpipe run');
  const progress = terminalProgress();
  await interruptible((signal) =>
    withRun({ signal, progress }, async (run) => {
      try {
        const finished = await launch({ ...request, settings: { ...request.settings, evaluateBuiltIn } }, run).finally(
          () => progress.clear(),
        );
        await print(finished.folder, request, signal);
        if (request.showsStats) for (const line of statsTable(finished.stats)) progress.say(line);
        for (const line of summaryOf(finished, request)) progress.say(line);
      } catch (error) {
        if (error instanceof VerifyFailure && request.listOmitted)
          for (const line of omissionsOf(error.accounts)) progress.say(line);
        throw withDebugAdvice(error, ['run', ...args], request);
      }
    }),
  );
}

/** The bundler puts every file that these patterns match into the command, where they share its library. */
function evaluateBuiltIn(path: string): void {
  const [kind, family, file] = path.split('/').slice(-3);
  const name = `${family}/${basename(file, '.cjs')}`;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the script must be evaluated before this returns
  void (kind === 'mappers' ? require(`../../mappers/${name}.ts`) : require(`../../reducers/${name}.ts`));
}

async function print(folder: string, { format, output }: Request & Display, signal: AbortSignal): Promise<void> {
  // A result on a cluster stays there unless it is asked for.
  if (isRemote(folder) && format === undefined) return;
  const { isTTY, columns } = process.stdout;
  const isPreview = isTTY && format === undefined && output !== undefined;
  const limits = { maxRows: isPreview ? PREVIEW_ROWS : undefined, width: isTTY ? columns : undefined };
  await writeStdout(formatResult(await openResult(folder), format ?? (isTTY ? 'table' : 'tsv'), limits), signal);
}

const REJECTS_SHOWN = 5;

/** How a run went, a line at a time, for stderr. */
function* summaryOf({ manifest, accounts }: Finished, { output, listOmitted }: Request & Display): Generator<string> {
  for (const [dataset, rows] of accounts.rows) yield describeRows(dataset, rows);
  for (const reject of manifest.rejects.slice(0, REJECTS_SHOWN)) yield `  rejected ${describeReject(reject)}`;
  const rejected = [...accounts.rows.values()].reduce((total, rows) => total + rows.rejected, 0);
  if (rejected > REJECTS_SHOWN) {
    const where = output === undefined ? '--output DIR keeps them all' : `all are in ${output}/${REJECTS_FILE}`;
    yield `  and ${withCommas(rejected - REJECTS_SHOWN)} more: ${where}`;
  }
  for (const [name, amount] of [...Object.entries(manifest.counters.job), ...accounts.measures]) {
    yield `${name}: ${withCommas(amount)}`;
  }
  if (listOmitted) yield* omissionsOf(accounts);
  else if (accounts.omissionCount > 0) {
    yield `${withCommas(accounts.omissionCount)} left out: --list-omitted shows which${output === undefined ? '' : `, as does ${output}/${OMITTED_FILE}`}`;
  }
  if (output !== undefined) yield `The result is in ${output}.`;
}

function* omissionsOf(accounts: Accounts): Generator<string> {
  for (const { name, reason } of accounts.omissions()) yield `  left out ${name}: ${reason}`.replace(/\p{Cc}/gu, ' ');
}
