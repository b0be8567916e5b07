import { basename } from 'node:path';
import { describeError, Failure } from '../../base/errors.ts';
import type { Engine, Outcome, Placed, Run } from '../../engines/engine.ts';
import type { Plan } from '../../job/plan.ts';
import type { PlannedStep } from '../../job/steps.ts';
import { modifiedTimesOf } from '../../storage/hadoop/listing.ts';
import { hasColon } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Request } from '../request.ts';
import { FactFinder } from './facts.ts';
import { Keeper } from './keeper.ts';
import { Lease } from './lease.ts';
import { Ledger, notOurs } from './ledger.ts';
import { storeFor } from './location.ts';
import { hasOwnName, LEASE_PREFIX } from './names.ts';
import type { Store } from './store.ts';

/** What the run loop asks of a checkpoint. */
export interface Checkpoint {
  /** Is told of each round's steps, in their order, before any becomes a mapper of another. */
  notePlan(steps: readonly PlannedStep[]): Promise<void>;
  /** Takes a step over, or else runs it and keeps it. One that `isRepeat` makes the result again, and is never kept. */
  take(step: PlannedStep, placed: Placed<Outcome>, isRepeat: boolean): Promise<Outcome>;
}

/** Holds the folder while `work` runs, and removes it if that succeeds. `work` must use the run that it is given. */
export async function withCheckpoint<T>(
  folder: string,
  { request, plan, engine, run }: { request: Request; plan: Plan; engine: Engine; run: Run },
  work: (checkpoint: Checkpoint, run: Run) => Promise<T>,
): Promise<T> {
  const store = storeFor(folder, request, plan, run);
  const lease = new Lease(store, folder);
  const ledger = new Ledger(store, lease);
  const warn = (error: unknown): void =>
    run.progress.say(`mrpipe: warning: could not clear the checkpoint ${folder}: ${describeError(error)}`);
  const unusable = (error: unknown): never => {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new Failure(`cannot use the checkpoint ${folder}: ${describeError(error)}`);
  };

  // Not even a lease is written among the user's own files.
  const foreign = (await store.list().catch(unusable)).find((entry) => !entry.name.includes('/') && !hasOwnName(entry));
  if (foreign) throw notOurs(folder, foreign.name);
  try {
    await lease.take(async (id) => engine.stopApplication?.(id, run)).catch(unusable);
    await load(ledger, store, folder, run);
    const setting = { plan, settings: request.settings, salt: ledger.salt, signal: run.signal };
    const finder = new FactFinder({ ...setting, remoteTimes: await remoteTimesOf(plan, run) });
    // A user's scripts are in a folder that is named after their content.
    const source = basename(plan.scriptsFolder);
    const { redo } = request.checkpoint ?? {};
    const keeper = new Keeper({ folder, redo, source, store, lease, ledger, finder, plan, run });
    const result = await work(keeper, { ...run, onApplication: (id) => lease.noteApplication(id) });
    await clear(ledger, store, lease).catch(warn);
    return result;
  } finally {
    await lease
      .release()
      .then(() => store.removeIfEmpty())
      .catch(() => {
        // The next run takes a lease that stays for a dead one's.
      });
  }
}

async function load(ledger: Ledger, store: Store, folder: string, { progress }: Run): Promise<void> {
  const entries = await store.list();
  const { isDamaged } = await ledger.load(entries.map(({ name }) => name));
  const foreign = entries.find((entry) => ledger.isForeign(entry));
  if (foreign) throw notOurs(folder, foreign.name);
  if (isDamaged) progress.say(`Every step runs again: the index of the checkpoint ${folder} is damaged.`);
}

/** Removes all that is mrpipe's, but for the lease. */
async function clear(ledger: Ledger, store: Store, lease: Lease): Promise<void> {
  await lease.confirm();
  const entries = await store.list();
  const foreign = entries.filter((entry) => ledger.isForeign(entry)).map(({ name }) => name);
  const spared = new Set(foreign.map((name) => name.split('/')[0]));
  const names = entries.map(({ name }) => name).filter((name) => !name.includes('/'));
  await store.remove(names.filter((name) => !spared.has(name) && !name.startsWith(LEASE_PREFIX)));
  if (foreign.length > 0) throw new Failure(`it holds ${foreign[0]}, which mrpipe did not write.`);
}

/** A listing gives only the minute, within which a file may have been replaced. One with a colon was listed exactly. */
async function remoteTimesOf({ files }: Plan, { signal }: Run): Promise<Map<string, number>> {
  const paths = files.map(({ path }) => path).filter((path) => isRemote(path) && !hasColon(path));
  const times = await modifiedTimesOf(paths, signal);
  return new Map(paths.map((path, index) => [path, times[index]]));
}
