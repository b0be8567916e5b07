import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Run } from '../../lib/engines/engine.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { REJECTS_FILE } from '../../lib/protocol/folder-format.ts';
import { counted, withCommas } from '../../lib/base/numbers.ts';
import { describeReject, describeRows } from '../../lib/script/budget.ts';
import { storageFor } from '../../lib/storage/storage-for.ts';
import { isRemote } from '../../lib/storage/storage.ts';
import { writeFolder } from '../../lib/storage/write-folder.ts';
import { ingest, type IngestedManifest } from '../../lib/ingest/ingest.ts';
import { type IngestPlan, planIngest } from '../../lib/ingest/plan.ts';
import { parseIngestRequest } from '../ingest-request.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';

export async function main(args: string[]): Promise<void> {
  const request = await parseIngestRequest(args);
  const progress = terminalProgress();
  await interruptible((signal) =>
    withRun({ signal, progress }, async (run) => {
      const plan = await planIngest(request, run);
      const manifest = await writeOutput(plan, run).finally(() => progress.clear());
      for (const line of summaryOf(manifest, plan)) progress.say(line);
    }),
  );
}

async function writeOutput(plan: IngestPlan, run: Run): Promise<IngestedManifest> {
  const { output, overwrite } = plan;
  return writeFolder(output, { overwrite, inputs: plan.files.map(({ path }) => path) }, async (draft) => {
    if (!isRemote(draft)) return ingest(plan, draft, run);
    const local = join(run.scratch, 'ingested');
    mkdirSync(local);
    const manifest = await ingest(plan, local, run);
    await (await storageFor(draft)).upload(local, draft);
    return manifest;
  });
}

function* summaryOf({ dataset, rows, rejects }: IngestedManifest, { output, leftOut }: IngestPlan): Generator<string> {
  yield describeRows(dataset, rows);
  for (const reject of rejects) yield `  rejected ${describeReject(reject)}`;
  if (rows.rejected > rejects.length) {
    yield `  and ${withCommas(rows.rejected - rejects.length)} more: all are in ${output}/${REJECTS_FILE}`;
  }
  if (rows.salvaged > 0) yield `  ${withCommas(rows.salvaged)} of them kept for the jobs that do not need the bad cell`;
  if (leftOut.length > 0) yield `Left out, as not every file has them: ${leftOut.join(', ')}.`;
  yield `Wrote ${counted(rows.written, 'row')} to ${output}.`;
}
