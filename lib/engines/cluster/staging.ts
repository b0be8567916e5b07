import { randomBytes } from 'node:crypto';
import { createWriteStream, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Placement } from '../../job/steps.ts';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { startingWith } from '../../storage/hadoop/listing.ts';
import { encodedUri, hasColon, isObjectStore, lastName, literal, qualified } from '../../storage/hadoop/paths.ts';
import { remove, removeMatches, sweepOnPublishing } from '../../storage/hadoop/publish.ts';
import { putInto } from '../../storage/hadoop/storage.ts';
import { isAbandoned, ownedName, sweep } from '../../storage/leftovers.ts';
import { localStorage } from '../../storage/local.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Run } from '../engine.ts';

const PREFIX = 'mrpipe-staged-';

/** Only their owner may read the staged inputs and the steps' outputs. */
export const PRIVATELY = ['-D', 'fs.permissions.umask-mode=077'];

/** The folder, within reach of every task, that holds what a run stages and what its steps write. */
export class Staging {
  readonly folder: string;
  /** The tasks run on this machine, so they can open local files. */
  readonly tasksRunHere: boolean;
  /** Commands that the user pastes will fill it, as there is no launcher. */
  readonly isPasted: boolean;
  /** The source of each staged file, by its relative path in the folder. */
  readonly files = new Map<string, string>();
  readonly texts = new Map<string, string>();
  /** On this machine, for the launcher's own use. */
  readonly local: string;
  private isRemoved = false;
  private fills = 0;
  /** The names that are staged, and the conversions that are done. */
  private readonly filled = new Set<string>();
  private readonly copied = new Set<string>();
  private readonly conversions: { name: string; lines: () => AsyncIterable<Buffer>; target: string }[] = [];

  /** With no `parent` the tasks run here, and the folder goes in the `local` one. */
  constructor(parent: string | undefined, local: string, { isPasted = false } = {}) {
    const name = isPasted ? `mrpipe-${randomBytes(6).toString('hex')}` : ownedName(PREFIX);
    this.folder = `${parent ?? local}/${name}`;
    this.tasksRunHere = parent === undefined;
    this.isPasted = isPasted;
    this.local = local;
  }

  get parent(): string {
    return this.folder.slice(0, this.folder.lastIndexOf('/') + 1);
  }

  /** The steps write their outputs in this folder. Pasted ones have no launcher to take notes or to write files. */
  placement(engine: string, node: string): Placement {
    const { folder, isPasted, local } = this;
    const localScratch = isPasted ? undefined : local;
    return { engine, scratch: folder, node, notes: !isPasted, localScratch, takesMappers: true };
  }

  /** The staged files that are on this machine, or else those that are on a cluster. */
  filesFrom(where: 'local' | 'remote'): [name: string, source: string][] {
    return [...this.files].filter(([, source]) => isRemote(source) === (where === 'remote'));
  }

  /** Returns where the file will be. */
  add(name: string, source: string, { mayLink = true } = {}): string {
    if (!mayLink) this.copied.add(name);
    this.files.set(name, source);
    return `${this.folder}/${name}`;
  }

  /** As `Placed.adopt`. */
  adopt(folder: string): string {
    return isRemote(folder) ? folder : this.add(`kept-${this.files.size + 1}`, folder);
  }

  addText(name: string, content: string): string {
    this.texts.set(name, content);
    return `${this.folder}/${name}`;
  }

  /** Stages `lines`, which the launcher converts from the user's file `from`. */
  addConverted(name: string, from: string, lines: () => AsyncIterable<Buffer>): string {
    const target = `${this.local}/converted-${this.conversions.length + 1}`;
    this.conversions.push({ name: from, lines, target });
    return this.add(name, target);
  }

  /**
   * Fills the folder with what has been added since the last call. It goes when the run ends, with any that killed runs
   * left. A shared disk is written directly unless `throughHadoop`, since Spark and Hive may have no Hadoop client.
   */
  async fill(run: Run, { throughHadoop = false } = {}): Promise<void> {
    const { signal, progress } = run;
    const conversions = this.conversions.filter(({ target }) => !this.filled.has(target));
    for (const [index, { name, lines, target }] of conversions.entries()) {
      progress.update(`converting ${name}`, index / conversions.length);
      await pipeline(lines(), createWriteStream(target), { signal });
      this.filled.add(target);
    }
    const isNew = ([name]: [string, string]): boolean => !this.filled.has(name);
    const batch: Batch = {
      files: [...this.files].filter(isNew),
      texts: [...this.texts].filter(isNew),
      number: ++this.fills,
    };
    const names = [...batch.files, ...batch.texts].map(([name]) => name);
    if (batch.number > 1 && names.length === 0) return;
    for (const name of names) this.filled.add(name);
    progress.update('staging', 0);
    if (!isRemote(this.folder) && batch.number === 1) {
      run.defer(() => localStorage.remove(this.folder));
      sweep(this.parent, PREFIX);
    }
    const isUploaded = isRemote(this.folder) || (throughHadoop && !this.tasksRunHere);
    await (isUploaded ? this.upload(batch, run) : this.write(batch, signal));
  }

  /** Lets one more user read and write the folder, and its owner all that the other puts there. */
  async shareWith(user: string, signal: AbortSignal): Promise<void> {
    if (!isRemote(this.folder)) return;
    try {
      const owner = (await fsShell(['-stat', '%u', this.folder], { signal })).trim();
      const entries = [`user:${user}:rwx`, `default:user:${user}:rwx`, `default:user:${owner}:rwx`];
      await fsShell(['-setfacl', '-R', '-m', entries.join(), this.folder], { signal });
    } catch {
      // Not every file system has ACLs, and not every server needs this. One that does will say so.
      signal.throwIfAborted();
    }
  }

  /** Removes the folder from the cluster just before a result is published there, in one call with what `globs` match. */
  async removeWith(globs: readonly string[]): Promise<void> {
    if (isObjectStore(this.folder)) return removeMatches(globs);
    await removeMatches([...globs, literal(this.folder)]);
    sweepOnPublishing(this.parent, PREFIX);
    this.isRemoved = true;
  }

  private async remove(): Promise<void> {
    if (this.isRemoved) return;
    // A parent that cannot be listed must not keep this run's own folder from being removed.
    const found = await startingWith(this.parent, PREFIX).catch(() => []);
    await remove([this.folder, ...found.filter((path) => isAbandoned(lastName(path), PREFIX))]);
  }

  private async write(batch: Batch, signal: AbortSignal): Promise<void> {
    layOut(batch, this.folder, 0o777);
    for (const [name, from] of batch.files) {
      signal.throwIfAborted();
      const to = join(this.folder, name);
      if (isRemote(from)) await pipeline((await storageFor(from)).read(from), createWriteStream(to), { signal });
      else if (this.tasksRunHere && !this.copied.has(name)) symlinkSync(from, to);
      else await cp(from, to, { dereference: true, recursive: true });
    }
  }

  /** Local files go up in one call, as a folder of links. */
  private async upload(batch: Batch, run: Run): Promise<void> {
    const [{ folder, parent }, { signal }] = [this, run];
    const isFirst = batch.number === 1;
    const links = join(this.local, `upload-${batch.number}`);
    layOut(batch, links, 0o700);
    const remote = batch.files.filter(([, from]) => isRemote(from));
    for (const [name, from] of batch.files) if (!isRemote(from)) symlinkSync(from, join(links, name));
    // `-cp` cannot reach a name with a colon, so such a file goes by way of this machine.
    for (const [name, from] of remote.filter(([, path]) => hasColon(path)))
      await pipeline((await storageFor(from)).read(from), createWriteStream(join(links, name)), { signal });

    if (isRemote(folder) && isFirst) run.defer(() => this.remove());
    // On a shared disk, tasks may run as another user.
    const options = isRemote(folder) ? PRIVATELY : [];
    await hadoopClient().lend(links, async (lent) => {
      const sources = isFirst ? [lent] : readdirSync(links).map((name) => `${lent}/${name}`);
      const put = [...options, '-put', '-d', ...sources.map(encodedUri), qualified(folder)];
      if (sources.length > 0) await putInto(qualified(parent), put, signal);
    });
    for (const [name, from] of remote.filter(([, path]) => !hasColon(path))) {
      await fsShell(['-cp', literal(from), qualified(`${folder}/${name}`)], { signal });
    }
  }
}

/** What one call of `fill` stages: each file's source and each text, by their names in the folder. */
interface Batch {
  number: number;
  files: [name: string, source: string][];
  texts: [name: string, content: string][];
}

/** Makes the folders and the texts under a local `root`. */
function layOut({ files, texts }: Batch, root: string, mode: number): void {
  for (const folder of new Set(['.', ...files.map(([name]) => dirname(name))]))
    mkdirSync(join(root, folder), { recursive: true, mode });
  for (const [name, content] of texts) writeFileSync(join(root, name), content);
}
