import { readFileSync } from 'node:fs';
import { Failure } from '../../base/errors.ts';
import { isAbandoned, ownedName, ownerOf } from '../../storage/leftovers.ts';
import { LEASE_PREFIX } from './names.ts';
import type { Store } from './store.ts';

const RENEWAL_MS = 30_000;
const LEASE_MS = 180_000;

/** What a lease's file says. */
interface Holder {
  /** When its process started, which tells it from a later one with the same id. */
  started?: string;
  /** The application that it was waiting for. */
  application?: string;
}

/**
 * A run's claim on a checkpoint: a file that is named after its process, and that it writes again and again. A run
 * writes its own before it looks for others, so of two that start together, at least one is refused.
 */
export class Lease {
  private readonly name = ownedName(LEASE_PREFIX);
  private readonly store: Store;
  /** What the user calls the checkpoint. */
  private readonly folder: string;
  private readonly holder: Holder = { started: startOf(process.pid) };
  private timer: NodeJS.Timeout | undefined;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(store: Store, folder: string) {
    this.store = store;
    this.folder = folder;
  }

  /** `stop` is given the application of each dead run that had one. Release the lease even if this fails. */
  async take(stop: (application: string) => Promise<void>): Promise<void> {
    await this.store.write(this.name, JSON.stringify(this.holder));
    this.timer = setInterval(() => this.renewSoon(), RENEWAL_MS).unref();
    const names = (await this.store.list()).map(({ name }) => name);
    const others = names.filter((name) => name.startsWith(LEASE_PREFIX) && name !== this.name);
    const dead: Holder[] = [];
    for (const name of others) dead.push(await this.deadHolderOf(name));
    for (const { application = '' } of dead) if (/^application_\d+_\d+$/.test(application)) await stop(application);
    await this.store.remove(others);
  }

  /** Tells the next run what to stop, should this one be killed. */
  noteApplication(id: string | undefined): void {
    if (id === this.holder.application) return;
    this.holder.application = id;
    this.renewSoon();
  }

  /** Fails if another run has taken this one for dead. */
  async confirm(): Promise<void> {
    await this.writing;
    await this.checkHeld();
  }

  async release(): Promise<void> {
    clearInterval(this.timer);
    await this.writing;
    await this.store.remove([this.name]);
  }

  /** A renewal that fails is tried again later, and `confirm` reports a lease that is lost. */
  private renewSoon(): void {
    const renew = async (): Promise<void> => {
      await this.checkHeld();
      await this.store.write(this.name, JSON.stringify(this.holder));
    };
    this.writing = this.writing.then(renew).catch(() => {});
  }

  private async checkHeld(): Promise<void> {
    if ((await this.store.modifiedAt(this.name)) !== undefined) return;
    throw new Failure(`the checkpoint ${this.folder} was removed, or taken by another run, while this one used it.`);
  }

  /** Fails if that run may be alive. */
  private async deadHolderOf(name: string): Promise<Holder> {
    const renewed = await this.store.modifiedAt(name);
    if (renewed === undefined) return {};
    // The file may be half written, or gone by now.
    const holder = await this.store
      .read(name)
      .then((text) => ({ ...(JSON.parse(text) as Holder) }))
      .catch((): Holder => ({}));
    const pid = ownerOf(name, LEASE_PREFIX);
    const left = renewed + LEASE_MS - Date.now();
    const isAlive = pid !== undefined && holder.started ? startOf(pid) === holder.started : left > 0;
    if (!isAlive || isAbandoned(name, LEASE_PREFIX)) return holder;
    const inUse = `the checkpoint ${this.folder} is in use by`;
    throw new Failure(
      pid === undefined
        ? `${inUse} a run on another machine. If that has died, try again in ${Math.ceil(left / 1000)} s, when its lease runs out.`
        : `${inUse} process ${pid}. Wait for it, or choose another --checkpoint.`,
    );
  }
}

/** When a process started, on Linux. Undefined if it has ended, even if its parent has yet to notice. */
function startOf(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch {
    return undefined;
  }
}
