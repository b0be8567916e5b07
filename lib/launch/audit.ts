import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { adviceFor } from '../input/advice.ts';
import type { Plan } from '../job/plan.ts';
import { Failure } from '../base/errors.ts';
import { FORMAT_VERSION, REJECTS_FILE, OMITTED_FILE } from '../protocol/folder-format.ts';
import type { Reject } from '../protocol/notes.ts';
import { compareText } from '../base/text.ts';
import { type Manifest } from '../results/manifest.ts';
import { Causes, describeStrictStop, overBudget } from '../script/budget.ts';
import { flagOf, splitRepeats } from '../base/options.ts';
import { Output } from '../script/output.ts';
import type { ResultShape } from '../protocol/columns.ts';
import type { Accounts } from './accounts.ts';

const REJECTS_IN_MANIFEST = 20;

/** The job's own `verify` refused the result. The accounts list what the job left out, which may show why. */
export class VerifyFailure extends Failure {
  readonly accounts: Accounts;

  constructor(message: string, accounts: Accounts) {
    super(message);
    this.accounts = accounts;
  }
}

/** Decides whether a finished run counts. If it does, lists its rejects and omissions in `folder` and describes it. */
export function audit(plan: Plan, shape: ResultShape, accounts: Accounts, folder: string): Manifest {
  const { budget } = plan;
  const causes = new Map([...accounts.rows.keys()].map((dataset) => [dataset, new Causes()]));
  const first: Reject[] = [];
  writeJsonLines(join(folder, REJECTS_FILE), accounts.rejects(), (reject) => {
    if (budget.strict) throw new Failure(describeStrictStop(reject) + adviceFor(reject));
    causes.get(reject.dataset)?.add(reject);
    if (first.length < REJECTS_IN_MANIFEST) first.push(reject);
  });
  for (const [dataset, rows] of accounts.rows) {
    const own = causes.get(dataset) ?? new Causes();
    const excess = overBudget(budget, rows, own);
    if (excess) throw new Failure(excess + adviceFor(own.commonest.example));
  }
  const manifest = manifestOf(plan, shape, accounts, first);
  const fault = plan.job.verify?.(manifest.counters.job, plan.values);
  if (fault) throw new VerifyFailure(fault, accounts);
  writeJsonLines(join(folder, OMITTED_FILE), accounts.omissions());
  return manifest;
}

function manifestOf(
  { job, options, values, files, variables = [] }: Plan,
  shape: ResultShape,
  accounts: Accounts,
  rejects: Reject[],
): Manifest {
  // Dates stay as they were written.
  const shown = (name: string): string | number | boolean =>
    ['N', undefined].includes(job.options[name]?.placeholder) && name in values
      ? (values[name] as number | boolean)
      : splitRepeats(options[name]).join(' ');
  return {
    formatVersion: FORMAT_VERSION,
    job: job.name,
    summary: job.summary,
    options: Object.fromEntries(Object.keys(options).map((name) => [flagOf(name), shown(name)])),
    ...(variables.length > 0 && { env: variables.map(({ name }) => name).sort() }),
    inputs: files.map(({ dataset, name, size }) => ({ dataset, file: name, bytes: size })),
    ...shape,
    counters: {
      rows: Object.fromEntries(accounts.rows),
      job: Object.fromEntries([...accounts.counters].sort(([a], [b]) => compareText(a, b))),
    },
    size: accounts.resultSize,
    rejects,
  };
}

/** Writes no file if there are no items. */
function writeJsonLines<Item>(path: string, items: Iterable<Item>, inspect?: (item: Item) => void): void {
  const output = new Output((batch) => appendFileSync(path, batch));
  for (const item of items) {
    inspect?.(item);
    output.write(`${JSON.stringify(item)}\n`);
  }
  output.flush();
}
