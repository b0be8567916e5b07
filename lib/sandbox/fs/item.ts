import type { Stats } from 'node:fs';
import { posix } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { compareText } from '../../base/text.ts';
import { type FileSystems, type Location, parseAddress } from '../../streaming/file-systems.ts';

/** A path that a command works on, with the name by which it is shown. */
export class Item {
  /** Relative if it was asked for so, and with a scheme if it had one. */
  readonly shown: string;
  readonly location: Location;
  /** As they were when the item was made. */
  readonly stats: Stats | undefined;

  constructor(shown: string, location: Location) {
    this.shown = shown;
    this.location = location;
    this.stats = location.stats();
  }

  get isFolder(): boolean {
    return this.stats?.isDirectory() ?? false;
  }

  /** HDFS gives a folder no size. */
  get size(): number {
    return this.isFolder && !this.location.isLocal ? 0 : (this.stats?.size ?? 0);
  }

  /** Whether the name can only be a folder's, as `a/` and `.` can. */
  get namesFolder(): boolean {
    return /(^|\/)\.{0,2}$/.test(parseAddress(this.shown).path);
  }

  child(name: string): Item {
    return this.below(this.location.to(name));
  }

  below(location: Location): Item {
    return new Item(this.shown === '.' ? location.name : this.shown.replace(/\/?$/, '/') + location.name, location);
  }

  /** Hadoop's form of an error about a path. */
  error(reason: string): Failure {
    return new Failure(`\`${this.shown}': ${reason}`);
  }

  /** The file's place on the disk. It throws for a folder. */
  file(): string {
    if (this.isFolder) throw this.error('Is a directory');
    return this.location.disk;
  }

  checkParent(): void {
    const { location } = this;
    if ((this.namesFolder ? location : location.to('..')).stats()) return;
    throw this.error(`${MISSING}: \`${location.address}'`);
  }
}

export const MISSING = 'No such file or directory';

/** A glob's matches, or the one item that a plain path names, whether or not it exists. */
export function itemsOf(text: string, fileSystems: FileSystems): Item[] {
  const matches = fileSystems.glob(text);
  const plain = text.replace(/\\(.)/gs, '$1');
  if (matches.length === 0) {
    return /[*?[{]/.test(text.replace(/\\./gs, '')) ? [] : [new Item(plain, fileSystems.locate(plain))];
  }
  const { scheme, authority, path } = parseAddress(text);
  const shownAs = (match: Location): string => {
    if (scheme) return authority ? match.address : `${scheme}://${match.path}`;
    return path.startsWith('/') ? match.path : posix.relative(fileSystems.locate('.').path, match.path) || '.';
  };
  return matches.sort((a, b) => compareText(a.path, b.path)).map((match) => new Item(shownAs(match), match));
}

/** The local side of a copy, which Hadoop takes for a URI and never for a glob. */
export function localItemOf(text: string, fileSystems: FileSystems): Item {
  const { scheme, path } = parseAddress(text);
  if (scheme && scheme !== 'file') throw new Failure(`\`${text}': It must be a local path. Use -cp for others.`);
  let decoded = path;
  try {
    decoded = decodeURIComponent(path);
  } catch {
    // What is no URI is a plain path.
  }
  const plain = new Item(path, fileSystems.local.locate(path));
  return plain.stats || decoded.includes('\0') ? plain : new Item(decoded, fileSystems.local.locate(decoded));
}
