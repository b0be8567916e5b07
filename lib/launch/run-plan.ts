import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine, Outcome, Placed, Run, Workload } from '../engines/engine.ts';
import { isSideFile, type Plan } from '../job/plan.ts';
import { stepsOf } from '../job/steps.ts';
import { Failure } from '../base/errors.ts';
import { MANIFEST_FILE, SUCCESS_FILE } from '../protocol/folder-format.ts';
import { type Manifest } from '../results/manifest.ts';
import { shapeOf } from '../script/result-columns.ts';
import { checkUnchanged } from '../storage/local-files.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { Accounts } from './accounts.ts';
import { audit } from './audit.ts';

export interface Finished {
  manifest: Manifest;
  accounts: Accounts;
}

/** Runs a plan and fills `folder` with a complete result. It may be called many times within one `run`. */
export async function runPlan(plan: Plan, engine: Engine, run: Run, folder: string): Promise<Finished> {
  // A changed input is the likely cause of whatever else went wrong, so it is reported first.
  const { outcome, accounts } = await runUntilReadWhole(plan, engine, run, folder).finally(() =>
    checkUnchanged(plan.files),
  );
  const settled = plan.job.settle?.(accounts.columnsSeen, plan.reducers) ?? { shape: shapeOf(plan.job) };
  if ('again' in settled) {
    await startAgain(settled.reason, run, folder);
    return runPlan({ ...plan, job: settled.again }, engine, run, folder);
  }
  const metadata = mkdtempSync(join(run.scratch, 'metadata-'));
  const manifest = audit(plan, settled.shape, accounts, metadata);
  writeFileSync(join(metadata, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(metadata, SUCCESS_FILE), '');
  await outcome.deliver(folder);
  await (await storageFor(folder)).upload(metadata, folder);
  run.signal.throwIfAborted();
  return { manifest, accounts };
}

/** What a run of the plan would do, as text that can be pasted. */
export async function explainPlan(plan: Plan, engine: Engine, output: string | undefined): Promise<string> {
  let text = '';
  for (const section of await engine.explain(workloadOf(plan), output)) text += await handSteps(plan, section);
  return text;
}

/** A quoted line break can first appear anywhere, so only a task can find that its file may not be split. */
async function runUntilReadWhole(
  plan: Plan,
  engine: Engine,
  run: Run,
  folder: string,
): Promise<{ outcome: Outcome; accounts: Accounts }> {
  const scratch = mkdtempSync(join(run.scratch, 'steps-'));
  const workload = { ...workloadOf(plan), destination: isRemote(folder) ? folder : undefined };
  const outcome = await handSteps(plan, await engine.run(workload, { ...run, scratch }));
  const accounts = new Accounts(plan, run.scratch);
  for await (const note of outcome.notes()) accounts.add(note);
  if (accounts.unsplittable.size === 0) return { outcome, accounts };

  const files = plan.files.map((file) => {
    if (!accounts.unsplittable.has(file.name) || !file.layout) return file;
    if (file.layout.whole)
      throw new Failure(`${file.name} could not be read even as a whole. Clean it with mrpipe ingest.`);
    return { ...file, layout: { ...file.layout, whole: true } };
  });
  const reasons = [...accounts.unsplittable].map(
    (name) => `${name} has a line that ends inside quotes, so it cannot be split`,
  );
  await startAgain(reasons.join('.\n'), run, folder);
  return runUntilReadWhole({ ...plan, files }, engine, run, folder);
}

/** A cluster's steps may have written to the folder already. */
async function startAgain(reason: string, run: Run, folder: string): Promise<void> {
  run.progress.say(`${reason}. Starting again.`);
  if (isRemote(folder)) await (await storageFor(folder)).remove(folder);
}

export function workloadOf(plan: Plan): Workload {
  const files = plan.files.map((file) => ({ ...file, isSide: isSideFile(plan, file) }));
  return { name: plan.job.name, files, datasets: plan.job.inputs, splitSize: plan.splitSize };
}

async function handSteps<Result>(plan: Plan, placed: Placed<Result>): Promise<Result> {
  return placed.take(stepsOf({ ...plan, files: placed.files }, placed.placement));
}
