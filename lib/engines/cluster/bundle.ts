import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isHidden } from '../../protocol/folder-format.ts';
import { lastName, pathPart } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';

/** Where a run keeps its files. */
export interface Site {
  /** A path or a URI that every task can reach. */
  folder: string;
  /** Hadoop is in local mode, so local files need no staging. */
  tasksRunHere: boolean;
}

/** All that a run must put where its tasks can read it. Each thing gets a plain name, as Hadoop stumbles on others. */
export class Bundle {
  /** Local files, by their names in the folder. */
  readonly links = new Map<string, string>();
  readonly texts = new Map<string, string>();
  /** Files that are on the cluster already, under names that `-files` cannot take. */
  readonly copies = new Map<string, string>();
  readonly folder: string;
  private readonly tasksRunHere: boolean;
  private readonly placed = new Map<string, string>();

  constructor({ folder, tasksRunHere }: Site) {
    this.folder = folder;
    this.tasksRunHere = tasksRunHere;
  }

  /** Where tasks will find a file to read as input. `suffix` is the one by which Hadoop chooses its codec. */
  input(path: string, suffix: string): string {
    return this.staysInPlace(path) && codecSuffixOf(path) === suffix ? path : this.add(path, `input${suffix}`);
  }

  /** Where Hadoop will find a file to ship. */
  shipped(path: string, name: string): string {
    if (path.startsWith(`${this.folder}/`) || this.staysInPlace(path)) return path;
    return this.add(path, name.replace(/[^\w.-]/g, '_'));
  }

  text(name: string, content: string): string {
    this.texts.set(name, content);
    return `${this.folder}/${name}`;
  }

  /** Lays out the local share of the bundle in a new local folder. Nothing is copied. */
  write(localFolder: string): void {
    mkdirSync(localFolder, { recursive: true, mode: 0o700 });
    for (const [name, path] of this.links) symlinkSync(path, join(localFolder, name));
    for (const [name, content] of this.texts) writeFileSync(join(localFolder, name), content);
  }

  private staysInPlace(path: string): boolean {
    const isPlain = /^[\w./=+@-]+$/.test(pathPart(path)) && !isHidden(lastName(path));
    return isPlain && (isRemote(path) || this.tasksRunHere);
  }

  private add(path: string, ending: string): string {
    const key = `${ending}\0${path}`;
    const name = this.placed.get(key) ?? `${this.placed.size + 1}-${ending}`;
    this.placed.set(key, name);
    (isRemote(path) ? this.copies : this.links).set(name, path);
    return `${this.folder}/${name}`;
  }
}

/** The suffix by which Hadoop would decompress a file, or ''. */
export function codecSuffixOf(path: string): string {
  return /\.(gz|bz2|deflate|lz4|snappy|zst|lzo|lzo_deflate)$/i.exec(path)?.[0].toLowerCase() ?? '';
}
