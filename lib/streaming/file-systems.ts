import { lstatSync, mkdirSync, readdirSync, realpathSync, type Stats } from 'node:fs';
import { userInfo } from 'node:os';
import { join, posix } from 'node:path';
import { Failure } from '../base/errors.ts';
import { isTaken, isWithin, statsOf } from '../base/files.ts';
import { compareText } from '../base/text.ts';
import { expandSlashedBraces, parseGlobName } from '../hadoop/globs.ts';

/** Hadoop's exit code for an I/O error while a job is submitted. */
export const SUBMIT_FAILED = 5;

/** The folder in a sandbox's root that holds its buckets, and the attributes of its files. No HDFS path reaches it. */
export const PRIVATE_FOLDER = '.mrpipe';

const BUCKETS = new Map(Object.entries({ s3: 's3', s3a: 's3', s3n: 's3', gs: 'gs' }));
const DRAFT = /^\.mrpipe-(draft|file)-/;

/** One of Hadoop's file systems, and the folder on the disk that stands for its root. */
interface FileSystem {
  scheme: string;
  /** What an address has before its path: `file:`, or `hdfs://host:9000`. */
  prefix: string;
  folder: string;
}

/** A path on one of the file systems. It need not exist. */
export class Location {
  readonly fileSystem: FileSystem;
  /** Absolute, and with no dots. */
  readonly path: string;

  constructor(fileSystem: FileSystem, path: string) {
    this.fileSystem = fileSystem;
    this.path = path;
  }

  get isLocal(): boolean {
    return this.fileSystem.scheme === 'file';
  }

  get name(): string {
    return posix.basename(this.path);
  }

  get address(): string {
    return this.fileSystem.prefix + this.path;
  }

  /** Where it is on the disk. Every access goes through this, which keeps it inside the root. */
  get disk(): string {
    if (this.isLocal) return this.path;
    const { folder } = this.fileSystem;
    let reached = folder;
    for (const name of this.path.split('/').filter(Boolean)) {
      reached = join(reached, name);
      const real = statsOf(reached, lstatSync)?.isSymbolicLink() ? statsOf(reached) && realpathSync(reached) : reached;
      if (real === undefined || !isWithin(real, folder)) {
        throw refusal(`${this.path} goes through a link that leads out of the sandbox's root. Copy the files in.`);
      }
      if (isWithin(real, join(folder, PRIVATE_FOLDER))) {
        throw refusal(`the sandbox keeps the name /${PRIVATE_FOLDER} for itself. Choose another.`);
      }
    }
    return reached;
  }

  stats(): Stats | undefined {
    return statsOf(this.disk);
  }

  /** Follows a relative path, which may hold `..`. */
  to(relative: string): Location {
    const escapes = posix.join(`.${this.path}`, relative).split('/')[0] === '..';
    if (!this.isLocal && (escapes || (this.fileSystem.scheme === 'hdfs' && relative.includes(':')))) {
      const why = escapes ? 'it leads above the root' : 'a name holds a colon';
      throw new InvalidPath(`Invalid path name ${this.path.replace(/\/$/, '')}/${relative}: ${why}.`, SUBMIT_FAILED);
    }
    return new Location(this.fileSystem, posix.resolve(this.path, `./${relative}`));
  }

  /** In the order of their names. A file has none. */
  children(): Location[] {
    const isOurs = (name: string): boolean =>
      DRAFT.test(name) || (!this.isLocal && this.path === '/' && name === PRIVATE_FOLDER);
    return (this.stats()?.isDirectory() ? readdirSync(this.disk) : [])
      .filter((name) => !isOurs(name))
      .sort(compareText)
      .map((name) => new Location(this.fileSystem, posix.join(this.path, name)));
  }
}

/** A path that HDFS refuses for its form alone. */
export class InvalidPath extends Failure {}

/** Where Hadoop's paths lead. Without a sandbox's `root`, there is only the local disk. */
export class FileSystems {
  readonly defaultFs: string;
  readonly root: string | undefined;

  /** `root` has no link in it. */
  constructor(defaultFs: string = 'file:///', root?: string) {
    // Hadoop still takes the old forms, `local` and `host:port`.
    this.defaultFs = defaultFs === 'local' ? 'file:///' : defaultFs.includes('/') ? defaultFs : `hdfs://${defaultFs}`;
    this.root = root;
  }

  /** Where a path with no scheme is local, as in `-files` and the source of `-put`. */
  get local(): FileSystems {
    return new FileSystems('file:///', this.root);
  }

  /** Hadoop does not decode a `%` in a path. */
  locate(text: string): Location {
    const [base, rest] = this.baseOf(text);
    return base.to(rest);
  }

  /** What exists of a glob's matches. The folder that a relative glob starts from is never taken for a pattern. */
  glob(text: string): Location[] {
    const [base, rest] = this.baseOf(text);
    const matching = (parent: Location, name: RegExp | string): Location[] =>
      typeof name === 'string' ? [parent.to(name)] : parent.children().filter((child) => name.test(child.name));
    return (
      expandSlashedBraces(rest)
        .flatMap((glob) =>
          posix
            .normalize(glob)
            .split('/')
            .map(parseGlobName)
            .reduce((parents, name) => parents.flatMap((parent) => matching(parent, name)), [base]),
        )
        // A dangling link stays among a glob's matches, so that it is reported and not passed over.
        .filter((match) => match.stats() ?? (match.isLocal && isTaken(match.path)))
    );
  }

  private baseOf(text: string): [base: Location, rest: string] {
    const { scheme, authority, path } = parseAddress(text);
    const standard = parseAddress(this.defaultFs);
    const isStandard = scheme === undefined || scheme === standard.scheme;
    const fileSystem = this.open(scheme ?? standard.scheme, authority || (isStandard ? standard.authority : ''), text);
    const home = fileSystem.scheme === 'file' ? process.cwd() : `/user/${userName()}`;
    const isAbsolute = path.startsWith('/') || (path === '' && BUCKETS.has(fileSystem.scheme));
    return [new Location(fileSystem, isAbsolute ? '/' : home), path.replace(/^\/+/, '')];
  }

  private open(scheme: string = 'file', authority: string = '', text: string): FileSystem {
    if (scheme === 'file') return { scheme, prefix: 'file:', folder: '/' };
    if (this.root === undefined) {
      throw refusal(
        `${text} is on a cluster, and mrpipe streaming reaches only local files. Copy it here, or use mrpipe sandbox.`,
      );
    }
    if (scheme === 'hdfs') return { scheme, prefix: `hdfs://${authority || NAME_NODE}`, folder: this.root };
    const kind = BUCKETS.get(scheme);
    if (!kind) throw refusal(`No FileSystem for scheme "${scheme}". The sandbox has hdfs, file, s3, s3a, s3n and gs.`);
    if (!/^\w[\w.-]*$/.test(authority)) throw refusal(`${text} names no bucket. Write ${scheme}://BUCKET/PATH.`);
    return { scheme, prefix: `${scheme}://${authority}`, folder: privateFolder(this.root, kind, authority) };
  }
}

/** What the sandbox calls its name node. Nothing listens there. */
export const NAME_NODE = 'localhost:9000';

/** Makes a folder under the root's private one. A link on the way to it could lead anywhere, and is refused. */
export function privateFolder(root: string, ...names: string[]): string {
  return [PRIVATE_FOLDER, ...names].reduce((parent, name) => {
    const folder = join(parent, name);
    if (statsOf(folder, lstatSync)?.isSymbolicLink()) throw refusal(`${folder} is a link. Make it a real folder.`);
    mkdirSync(folder, { recursive: true });
    return folder;
  }, root);
}

export function parseAddress(text: string): { scheme?: string; authority?: string; path: string } {
  const match = /^([a-z][a-z0-9+.-]+):(?:\/\/([^/]*)|(?=\/))(.*)$/is.exec(text);
  return match ? { scheme: match[1].toLowerCase(), authority: match[2], path: match[3] } : { path: text };
}

export function userName(): string {
  try {
    return process.env.HADOOP_USER_NAME || userInfo().username;
  } catch {
    // A container may run as a user that has no entry in /etc/passwd.
    return process.env.USER || 'hadoop';
  }
}

/** The error of a job that Hadoop would not accept. */
export function refusal(message: string): Failure {
  return new Failure(message, SUBMIT_FAILED);
}
