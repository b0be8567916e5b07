import { withRun } from '../../lib/engines/scratch.ts';
import { VerifyFailure } from '../../lib/launch/audit.ts';
import { launch } from '../../lib/launch/launch.ts';
import type { Request } from '../../lib/launch/request.ts';
import { openResult } from '../../lib/results/folder.ts';
import { formatResult } from '../../lib/results/format.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';
import { type Display, parseRequest } from '../run-request.ts';
import { omissionsOf, summaryOf } from '../run-summary.ts';
import { writeStdout } from '../stdout.ts';

const PREVIEW_ROWS = 40;

export async function main(args: string[]): Promise<void> {
  const request = await parseRequest(args, 'mrpipe run');
  const progress = terminalProgress();
  await interruptible((signal) =>
    withRun({ signal, progress }, async (run) => {
      try {
        const finished = await launch(request, run).finally(() => progress.clear());
        await print(finished.folder, request, signal);
        for (const line of summaryOf(finished, request)) progress.say(line);
      } catch (error) {
        if (error instanceof VerifyFailure && request.listOmitted)
          for (const line of omissionsOf(error.accounts)) progress.say(line);
        throw error;
      }
    }),
  );
}

async function print(folder: string, { format, output }: Request & Display, signal: AbortSignal): Promise<void> {
  // A result on a cluster stays there unless it is asked for.
  if (isRemote(folder) && format === undefined) return;
  const { isTTY, columns } = process.stdout;
  const isPreview = isTTY && format === undefined && output !== undefined;
  const limits = { maxRows: isPreview ? PREVIEW_ROWS : undefined, width: isTTY ? columns : undefined };
  await writeStdout(formatResult(await openResult(folder), format ?? (isTTY ? 'table' : 'tsv'), limits), signal);
}
