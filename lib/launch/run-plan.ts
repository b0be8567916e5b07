import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../base/errors.ts';
import type { Engine, Outcome, Placed, Run, Workload } from '../engines/engine.ts';
import type { Job, Round } from '../job/job.ts';
import { describeMappers, withMapperForEachInput } from '../job/mapper-for-each-input.ts';
import { isSideFile, type Plan } from '../job/plan.ts';
import { type PlannedStep, stepsOf } from '../job/steps.ts';
import type { ResultShape } from '../protocol/columns.ts';
import { MANIFEST_FILE, SUCCESS_FILE } from '../protocol/folder-format.ts';
import { type Manifest } from '../results/manifest.ts';
import { checkUnchanged } from '../storage/local-files.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { Accounts } from './accounts.ts';
import { audit } from './audit.ts';
import type { Checkpoint } from './checkpoint/checkpoint.ts';
import { plannerOf } from './planner.ts';
import { Stats, type StepStats } from './stats.ts';
import { isNews } from './variables.ts';

export interface Finished {
  manifest: Manifest;
  accounts: Accounts;
  stats: StepStats[];
}

/** What the steps of a run left. `outcome` is that of the last round, which wrote the result. */
interface Ran {
  outcome: Outcome;
  shape: ResultShape;
  accounts: Accounts;
  stats: Stats;
}

/** What stays the same when a run starts again. */
interface Setting {
  engine: Engine;
  run: Run;
  /** For the result. */
  folder: string;
  checkpoint?: Checkpoint;
}

/** Runs a plan and fills `folder` with a complete result. It may be called many times within one `run`. */
export async function runPlan(
  plan: Plan,
  engine: Engine,
  run: Run,
  folder: string,
  checkpoint?: Checkpoint,
): Promise<Finished> {
  // A changed input is the likely cause of whatever else went wrong, so it is reported first.
  const { outcome, shape, accounts, stats } = await runRounds(plan, { engine, run, folder, checkpoint }).finally(() =>
    checkUnchanged(plan.files),
  );
  for (const warning of accounts.warnings()) run.progress.say(warning);
  for (const warning of accounts.doubts.warnings().filter((each) => isNews(each, plan)))
    run.progress.say(`mrpipe: warning: ${warning}`);
  const metadata = mkdtempSync(join(run.scratch, 'metadata-'));
  const manifest = audit(plan, shape, accounts, metadata);
  writeFileSync(join(metadata, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(metadata, SUCCESS_FILE), '');
  await outcome.deliver(folder);
  await (await storageFor(folder)).upload(metadata, folder);
  run.signal.throwIfAborted();
  return { manifest, accounts, stats: stats.list() };
}

/** The run loop: plan, hand the engine the steps that are ready, look at what they wrote, and plan on. */
async function runRounds(plan: Plan, setting: Setting): Promise<Ran> {
  const { engine, run, folder, checkpoint } = setting;
  const planner = plannerOf(plan, engine, 'run');
  const accounts = new Accounts(plan, run.scratch);
  const stats = new Stats();
  const done = new Set<string>();
  let round: Round = planner.next();
  let placed: Placed<Outcome> | undefined;
  let outcome: Outcome | undefined;
  for (; 'job' in round; round = planner.next()) {
    const { job, reason } = round;
    // A step that runs again reads the same rows, so only what it says of the result is new.
    const isRepeat = reason !== undefined;
    if (isRepeat) {
      await startAgain(`${reason}. Running the last step again.`, run, folder);
      accounts.forgetResult();
    }
    placed ??= await place({ ...plan, job }, engine, run, folder);
    const ready = stepsFor(plan, job, placed).filter(({ output }) => !done.has(output));
    for (const { output } of ready) done.add(output);
    await checkpoint?.notePlan(ready);
    const all = rewrittenFor(placed, ready);
    // A step can be kept only if it ends, with its records in files, before the next begins.
    for (const steps of checkpoint ? all.map((step) => [step]) : [all]) {
      outcome = await (checkpoint ? checkpoint.take(steps[0], placed, isRepeat) : placed.take(steps));
      for (const step of steps) stats.addStep(step, outcome.seconds.get(step.name) ?? 0);
      for await (const { step, note } of outcome.notes()) {
        stats.add(step, note, isRepeat);
        planner.observe(note);
        if (!isRepeat || note.kind === 'result') accounts.add(note);
      }
      if (accounts.unsplittable.size > 0) return runWithWholeFiles(plan, accounts.unsplittable, setting);
    }
  }
  return { outcome: outcome as Outcome, shape: round.shape, accounts, stats };
}

function place(plan: Plan, engine: Engine, run: Run, folder: string): Promise<Placed<Outcome>> {
  const scratch = mkdtempSync(join(run.scratch, 'steps-'));
  return engine.run({ ...workloadOf(plan), destination: isRemote(folder) ? folder : undefined }, { ...run, scratch });
}

/** A quoted line break can first appear anywhere, so only a task can find that its file may not be split. */
async function runWithWholeFiles(plan: Plan, names: ReadonlySet<string>, setting: Setting): Promise<Ran> {
  const files = plan.files.map((file) => {
    if (!names.has(file.name) || !file.layout) return file;
    if (file.layout.whole)
      throw new Failure(`${file.name} could not be read even as a whole. Clean it with mrpipe ingest.`);
    return { ...file, layout: { ...file.layout, whole: true } };
  });
  const reasons = [...names].map((name) => `${name} has a line that ends inside quotes, so it cannot be split`);
  await startAgain(`${reasons.join('.\n')}. Starting again.`, setting.run, setting.folder);
  return runRounds({ ...plan, files }, setting);
}

/** A cluster's steps may have written to the folder already. */
async function startAgain(message: string, run: Run, folder: string): Promise<void> {
  run.progress.say(message);
  if (isRemote(folder)) await (await storageFor(folder)).remove(folder);
}

/** What a run of the plan would do: what the rules decided, and the steps as text that can be pasted. */
export async function explainPlan(
  plan: Plan,
  engine: Engine,
  output: string | undefined,
): Promise<{ decisions: string[]; commands: string }> {
  const [planner, ofRun] = [plannerOf(plan, engine, 'explain'), plannerOf(plan, engine, 'run')];
  const { job } = planner.next() as { job: Job };
  let commands = '';
  const decisions = [...planner.decisions()];
  for (const section of await engine.explain(workloadOf({ ...plan, job }), output)) {
    const steps = rewrittenFor(section, stepsFor(plan, job, section));
    decisions.push(...describeMappers(steps));
    commands += await section.take(steps);
  }
  if (plan.planning.keepsSteps) decisions.push('Only mrpipe run keeps a checkpoint. These commands keep none.');
  ofRun.next();
  const waiting = ofRun
    .waiting()
    .map((choice) => `mrpipe run measures a side first, and may shuffle less than this: ${choice}`);
  return { decisions: [...decisions, ...waiting], commands };
}

export function workloadOf(plan: Plan): Workload {
  const files = plan.files.map((file) => ({ ...file, isSide: isSideFile(plan, file) }));
  return { name: plan.job.name, files, datasets: plan.job.inputs, splitSize: plan.splitSize };
}

function rewrittenFor({ placement }: Placed<unknown>, steps: PlannedStep[]): PlannedStep[] {
  return placement.takesMappers ? withMapperForEachInput(steps) : steps;
}

function stepsFor(plan: Plan, job: Job, { files, placement }: Placed<unknown>): PlannedStep[] {
  return stepsOf({ ...plan, job, files }, placement);
}
