import { REJECTS_FILE, OMITTED_FILE } from '../lib/protocol/folder-format.ts';
import { withCommas } from '../lib/base/numbers.ts';
import { describeReject, describeRows } from '../lib/script/budget.ts';
import type { Accounts } from '../lib/launch/accounts.ts';
import type { Finished } from '../lib/launch/run-plan.ts';
import type { Request } from '../lib/launch/request.ts';
import type { Display } from './run-request.ts';

const REJECTS_SHOWN = 5;

/** How a run went, a line at a time, for stderr. */
export function* summaryOf(
  { manifest, accounts }: Finished,
  { output, listOmitted }: Request & Display,
): Generator<string> {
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

export function* omissionsOf(accounts: Accounts): Generator<string> {
  for (const { name, reason } of accounts.omissions()) yield `  left out ${name}: ${reason}`.replace(/\p{Cc}/gu, ' ');
}
