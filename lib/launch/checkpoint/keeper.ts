import { randomBytes } from 'node:crypto';
import { appendFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, Failure } from '../../base/errors.ts';
import { someOf } from '../../base/numbers.ts';
import { isPlain } from '../../engines/cluster/site.ts';
import type { Outcome, Placed, Run } from '../../engines/engine.ts';
import { notesIn } from '../../engines/local-outcome.ts';
import type { Plan } from '../../job/plan.ts';
import type { PlannedStep } from '../../job/steps.ts';
import { formatNote } from '../../protocol/notes.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { Output } from '../../script/output.ts';
import { isRemote } from '../../storage/storage.ts';
import { changesTo } from './changes.ts';
import { type Earlier, type FactFinder, type Facts, inputsByPath } from './facts.ts';
import type { Lease } from './lease.ts';
import type { KeptStep, Ledger } from './ledger.ts';
import { notesName, outputName } from './names.ts';
import { sha256Of, type Store } from './store.ts';

const CHANGES_SHOWN = 4;

interface Parts {
  /** What the user calls the checkpoint, and the step that they named with `--redo`. */
  folder: string;
  redo: string | undefined;
  /** The version of the job's source. */
  source: string;
  store: Store;
  lease: Lease;
  ledger: Ledger;
  finder: FactFinder;
  plan: Plan;
  run: Run;
}

/** A step of this run that has ended, or was taken over. */
interface Ended extends Earlier {
  isKept: boolean;
  /** Where the engine can read its output. Absent while that is only in the checkpoint. */
  path?: string;
}

/**
 * Decides for each step whether it is taken over or runs. A step always writes where it would with no checkpoint, and
 * its output is kept only afterwards. So a task or an application that outlives its launcher never writes in one.
 */
export class Keeper {
  private readonly parts: Parts;
  /** By the output that was planned for each. */
  private readonly ended = new Map<string, Ended>();
  private readonly order = new Set<string>();
  private readonly isResumed: boolean;
  private lastMark: number;

  constructor(parts: Parts) {
    this.parts = parts;
    this.isResumed = parts.ledger.order.length > 0;
    this.lastMark = Math.max(0, ...parts.ledger.steps.map(({ mark }) => mark));
  }

  async notePlan(steps: readonly PlannedStep[]): Promise<void> {
    const { ledger, redo, source, plan, run } = this.parts;
    const names = steps.map(({ name }) => name);
    if (redo !== undefined && this.order.size === 0) {
      const before = ledger.steps;
      ledger.redo(redo, [...names, ...plan.job.steps.map(({ name }) => name)], source);
      const dropped = before.filter((step) => !ledger.steps.includes(step));
      for (const { names: own } of dropped) run.progress.say(`Step ${own.at(-1)} runs again, for --redo ${redo}.`);
    }
    for (const name of names) this.order.add(name);
    ledger.notePlan([...this.order], source);
    await ledger.save();
  }

  async take(step: PlannedStep, placed: Placed<Outcome>, isRepeat: boolean): Promise<Outcome> {
    const { finder, lease, run } = this.parts;
    const { name } = step;
    const stream = this.streamReadBy(step, placed);
    if (stream && this.isResumed) run.progress.say(`Step ${name} runs again: it reads ${stream}.`);
    const followsUnkept = pathsReadBy(step).some((path) => this.ended.get(path)?.isKept === false);
    const canKeep = !step.isResult && !isRepeat && !stream && !followsUnkept;
    const facts = canKeep ? await finder.factsOf(step, placed, this.ended) : undefined;
    const takenOver = facts && (await this.takeOver(step, facts));
    if (takenOver) return takenOver;

    const mark = ++this.lastMark;
    const outcome = await placed.take([await this.readyToRun(step, mark, placed)]);
    lease.noteApplication(undefined);
    await lease.confirm();
    const { notes, isSound } = await spoolNotes(outcome, run);
    const seconds = outcome.seconds.get(name) ?? 0;
    const id = randomBytes(8).toString('hex');
    const isKept = facts !== undefined && isSound;
    const wasMoved = isKept && (await this.keep(step, { id, facts, mark, seconds }, notes));
    this.ended.set(step.output, { name, id, isKept, path: wasMoved ? undefined : step.output });
    return { ...replayed(step, notes, seconds), deliver: (folder) => outcome.deliver(folder) };
  }

  /** Uses the step that is kept under this name, or else removes it and says why. */
  private async takeOver(step: PlannedStep, facts: Facts): Promise<Outcome | undefined> {
    const { ledger, source, plan, run, folder } = this.parts;
    const { name } = step;
    const kept = ledger.steps.find(({ names }) => names.at(-1) === name);
    if (!kept) return undefined;
    const changes = await changesTo(kept, { step, facts, source, scratch: run.scratch }, plan);
    run.progress.update(`checking step ${name}`, 0);
    const notes = changes.length === 0 ? await this.notesIfWhole(kept) : undefined;
    if (notes === undefined) {
      const why =
        changes.length > 0 ? `${someOf(changes, CHANGES_SHOWN)} changed` : `its files in ${folder} are damaged`;
      run.progress.say(`Step ${name} runs again: ${why}.`);
      ledger.drop(kept);
      await ledger.save();
      return undefined;
    }
    if (kept.source !== source || JSON.stringify(kept.facts) !== JSON.stringify(facts)) {
      Object.assign(kept, { facts, source });
      await ledger.save();
    }
    run.progress.say(`Took over step ${name} from ${folder}.`);
    this.ended.set(step.output, { name, id: kept.id, isKept: true });
    return replayed(step, notes, kept.seconds);
  }

  /** The local file of a kept step's notes, if that and its output are as they were written. */
  private async notesIfWhole({ id, notes, output }: KeptStep): Promise<string | undefined> {
    const { store, run } = this.parts;
    try {
      const file = await store.fetch(notesName(id));
      const found = await store.checksumsOf(outputName(id));
      const isSame = Object.keys({ ...found, ...output }).every((name) => found[name] === output[name]);
      return isSame && (await sha256Of(file, run.signal)) === notes ? file : undefined;
    } catch {
      run.signal.throwIfAborted();
      return undefined;
    }
  }

  /** Returns whether the output was moved from where the step wrote it. */
  private async keep(
    step: PlannedStep,
    made: Pick<KeptStep, 'id' | 'facts' | 'mark' | 'seconds'>,
    notesFile: string,
  ): Promise<boolean> {
    const { store, ledger, source, run, folder } = this.parts;
    run.progress.update(`keeping step ${step.name}`, 0);
    try {
      const wasMoved = await store.putOutput(step.output, outputName(made.id));
      await store.putFile(notesFile, notesName(made.id));
      const [output, notes] = [await store.checksumsOf(outputName(made.id)), await sha256Of(notesFile, run.signal)];
      ledger.add({ ...made, names: [...(step.mappers ?? []), step].map(({ name }) => name), source, output, notes });
      await ledger.save();
      return wasMoved;
    } catch (error) {
      run.signal.throwIfAborted();
      throw new Failure(`cannot keep step ${step.name} in ${folder}: ${describeError(error)}`);
    }
  }

  /**
   * The step, reading the earlier ones where they now are. Their records still hold their notes, which a reducer would
   * take for its own mappers' if they had the same number. So no two steps of a checkpoint have one `mark`.
   */
  private async readyToRun(step: PlannedStep, mark: number, placed: Placed<Outcome>): Promise<PlannedStep> {
    const { store } = this.parts;
    for (const ended of pathsReadBy(step).flatMap((path) => this.ended.get(path) ?? [])) {
      if (ended.path !== undefined) continue;
      const name = outputName(ended.id);
      const isInReach = isRemote(store.path) && isRemote(placed.placement.scratch) && isPlain(store.path);
      const folder = isInReach ? `${store.path}/${name}` : await store.fetch(name);
      ended.path = placed.adopt?.(folder) ?? folder;
    }
    const moved = (path: string): string => this.ended.get(path)?.path ?? path;
    const marked = <Part extends Pick<PlannedStep, 'inputs' | 'env'>>(part: Part): Part => ({
      ...part,
      inputs: part.inputs.map(moved),
      env: { ...part.env, [TASK_VARIABLES.notes]: `${mark}` },
    });
    const files = step.files.map(({ name, path }) => ({ name, path: moved(path) }));
    return { ...marked(step), mappers: step.mappers?.map(marked), files };
  }

  /** The name of stdin or a pipe, if the step reads one. Those are copied to the run's scratch folder. */
  private streamReadBy(step: PlannedStep, placed: Placed<Outcome>): string | undefined {
    const { plan, run } = this.parts;
    const inputs = inputsByPath(plan, placed);
    const files = pathsReadBy(step).flatMap((path) => inputs.get(path) ?? []);
    return files.find(({ path }) => path.startsWith(`${run.scratch}/`))?.name;
  }
}

function pathsReadBy({ inputs, files }: PlannedStep): string[] {
  return [...inputs, ...files.map(({ path }) => path)];
}

/** Writes a step's notes to a file. The step is not sound if it found that a file cannot be split. */
async function spoolNotes(outcome: Outcome, { scratch }: Run): Promise<{ notes: string; isSound: boolean }> {
  const notes = join(mkdtempSync(join(scratch, 'kept-')), 'notes');
  writeFileSync(notes, '');
  const output = new Output((batch) => appendFileSync(notes, batch));
  let isSound = true;
  for await (const { note } of outcome.notes()) {
    isSound &&= note.kind !== 'unsplittable';
    output.write(formatNote(note, 0, 0));
  }
  output.flush();
  return { notes, isSound };
}

/** The outcome of a step whose notes are in a file. */
function replayed({ name, number }: PlannedStep, notes: string, seconds: number): Outcome {
  return {
    seconds: new Map([[name, seconds]]),
    // eslint-disable-next-line @typescript-eslint/require-await -- the interface is asynchronous for the cluster engines
    async *notes() {
      for (const { note } of notesIn([notes])) yield { step: number, note };
    },
    deliver: () => Promise.reject(new Error('The step that writes the result is never taken over.')),
  };
}
