import { createWriteStream, mkdirSync, symlinkSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { convert } from '../../input/convert.ts';
import type { Selection } from '../../input/dataset.ts';
import type { Layout } from '../../input/layout.ts';
import { lastName, pathPart } from '../../storage/hadoop/paths.ts';
import { localStorage } from '../../storage/local.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Run } from '../engine.ts';
import { Bundle, type Site } from '../cluster/bundle.ts';
import { stage } from '../cluster/site.ts';
import type { Dialect } from './dialects.ts';

interface Conversion {
  file: { path: string; name: string; layout: Layout };
  selection: Selection;
  target: string;
}

/** The folder that holds what a job stages and what its steps write. A launcher fills it, or else the SQL does. */
export class Workspace {
  readonly folder: string;
  readonly tasksRunHere: boolean;
  /** For the use of the machine that runs the statements, which may be a server. */
  readonly localFolder: string;
  /** What is to be staged, by its path in the folder. */
  private readonly staged = new Map<string, string>();
  private readonly conversions: Conversion[] = [];
  private readonly dialect: Dialect;
  private readonly scratch: string | undefined;

  /** Without the launcher's `scratch` folder, the SQL is for pasting. */
  constructor({ folder, tasksRunHere }: Site, dialect: Dialect, scratch?: string) {
    this.folder = folder;
    this.tasksRunHere = tasksRunHere;
    this.localFolder = isRemote(folder) ? `/tmp/${lastName(folder)}-merged` : `${folder}/merged`;
    this.dialect = dialect;
    this.scratch = scratch;
  }

  get isPasted(): boolean {
    return this.scratch === undefined;
  }

  canStage(path: string): boolean {
    return !this.isPasted || (this.dialect.files !== undefined && !pathPart(path).includes(':'));
  }

  /** Returns where the file will be. */
  add(name: string, path: string): string {
    this.staged.set(`${this.folder}/${name}`, this.staged.get(path) ?? path);
    return `${this.folder}/${name}`;
  }

  /** Returns where on this machine the converted file will be. */
  convertHere(file: Conversion['file'], selection: Selection): string {
    const target = `${this.scratch}/converted-${this.conversions.length + 1}`;
    this.conversions.push({ file, selection, target });
    return target;
  }

  /** The statements that fill it. */
  fillingStatements(): string[] {
    const { files } = this.dialect;
    if (!files) return [];
    return [
      ...[...new Set([...this.staged.keys()].map((path) => dirname(path)))].map((folder) => files.mkdir(folder)),
      ...[...this.staged].map(([to, from]) => files.copy(from, to)),
    ];
  }

  /** Fills it. It goes when the run ends. */
  async fill(run: Run): Promise<void> {
    const { signal } = run;
    for (const [index, { file, selection, target }] of this.conversions.entries()) {
      run.progress.update(`converting ${file.name}`, index / this.conversions.length);
      await pipeline(convert(file, selection), createWriteStream(target), { signal });
    }
    run.progress.update('staging', 0);
    if (isRemote(this.folder)) {
      run.defer(() => localStorage.remove(this.localFolder));
      return stage(new NestedBundle(this, this.staged), this, run);
    }
    run.defer(() => localStorage.remove(this.folder));
    for (const [to, from] of this.staged) {
      signal.throwIfAborted();
      mkdirSync(dirname(to), { recursive: true });
      if (isRemote(from)) await pipeline((await storageFor(from)).read(from), createWriteStream(to), { signal });
      else if (this.tasksRunHere) symlinkSync(from, to);
      else await cp(from, to, { dereference: true });
    }
  }
}

/** A Hive table is a folder, so here things are staged in folders. */
class NestedBundle extends Bundle {
  constructor(site: Site, staged: ReadonlyMap<string, string>) {
    super(site);
    for (const [to, from] of staged)
      (isRemote(from) ? this.copies : this.links).set(to.slice(site.folder.length + 1), from);
  }

  override write(localFolder: string): void {
    for (const name of [...this.links.keys(), ...this.copies.keys()])
      mkdirSync(dirname(join(localFolder, name)), { recursive: true, mode: 0o700 });
    super.write(localFolder);
  }
}
