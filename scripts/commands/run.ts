import { join } from 'node:path';
import type { Run } from '../../lib/engines/engine.ts';
import { loadEngine } from '../../lib/engines/engines.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { openResult } from '../../lib/results/folder.ts';
import { formatResult } from '../../lib/results/format.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { writeFolder } from '../../lib/storage/write-folder.ts';
import { interruptible } from '../interruptible.ts';
import { Objection } from '../../lib/launch/audit.ts';
import { launch, type Finished } from '../../lib/launch/run-plan.ts';
import { makePlan } from '../../lib/launch/make-plan.ts';
import { parseRequest, type Request } from '../run-request.ts';
import { omissionsOf, summaryOf } from '../../lib/launch/summary.ts';
import { terminalProgress } from '../progress.ts';
import { writeStdout } from '../stdout.ts';

const PREVIEW_ROWS = 40;

export async function main(args: string[]): Promise<void> {
  const request = await parseRequest(args, 'mrpipe run');
  const progress = terminalProgress();
  await interruptible((signal) =>
    withRun({ signal, progress }, async (run) => {
      const folder = request.output ?? join(run.scratch, 'result');
      try {
        const finished = await runInto(folder, request, run).finally(() => progress.clear());
        await print(folder, request, signal);
        for (const line of summaryOf(finished, request)) progress.say(line);
      } catch (error) {
        if (error instanceof Objection && request.listOmitted)
          for (const line of omissionsOf(error.accounts)) progress.say(line);
        throw error;
      }
    }),
  );
}

async function runInto(folder: string, request: Request, run: Run): Promise<Finished> {
  const engine = await loadEngine(request.engine, request.settings);
  const plan = await makePlan(request, engine, run);
  if (request.output === undefined) return launch(plan, engine, run, folder);
  const rules = { overwrite: request.overwrite, inputs: plan.files.map(({ path }) => path) };
  return writeFolder(folder, rules, (draft) => launch(plan, engine, run, draft));
}

async function print(folder: string, { format, output }: Request, signal: AbortSignal): Promise<void> {
  // A result on a cluster stays there unless it is asked for.
  if (isRemote(folder) && format === undefined) return;
  const { isTTY, columns } = process.stdout;
  const isPreview = isTTY && format === undefined && output !== undefined;
  const limits = { maxRows: isPreview ? PREVIEW_ROWS : undefined, width: isTTY ? columns : undefined };
  await writeStdout(formatResult(await openResult(folder), format ?? (isTTY ? 'table' : 'tsv'), limits), signal);
}
