import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { Properties } from '../../hadoop/properties.ts';
import { type Location, PRIVATE_FOLDER, privateFolder, userName } from '../../streaming/file-systems.ts';
import type { Item } from './item.ts';

const STANDARD_UMASK = 0o022;

export interface FileAttributes {
  mode: number;
  owner: string;
  group: string;
  replication: number;
}

/**
 * What `-chmod`, `-chown` and `-setrep` set. In the root it is only recorded, so that the files stay readable, as they
 * do for the superuser of HDFS. A record is named for its file's inode, and so follows the file when that is moved.
 */
export class Attributes {
  private readonly root: string;
  private readonly folder: string;
  private readonly umask: number;
  private readonly names = new Map<string, string>();

  constructor(root: string, properties: Properties) {
    this.umask = umaskOf(properties['fs.permissions.umask-mode']);
    this.root = root;
    this.folder = join(root, PRIVATE_FOLDER, 'attributes');
  }

  of({ location, isFolder, stats = statSync(location.disk) }: Item): FileAttributes {
    if (location.isLocal) {
      const [owner, group] = [this.nameIn('/etc/passwd', stats.uid), this.nameIn('/etc/group', stats.gid)];
      return { mode: stats.mode & 0o1777, owner, group, replication: 1 };
    }
    const standard = { mode: isFolder ? 0o755 : 0o644, owner: userName(), group: 'supergroup', replication: 1 };
    return { ...standard, ...this.recorded(stats), ...(isFolder && { replication: 0 }) };
  }

  set(location: Location, changes: Partial<FileAttributes>): void {
    const { disk } = location;
    if (location.isLocal) return changeLocal(disk, changes);
    privateFolder(this.root, 'attributes');
    const stats = statSync(disk);
    const draft = join(this.folder, `draft-${process.pid}`);
    rmSync(draft, { force: true });
    writeFileSync(draft, JSON.stringify({ ...this.recorded(stats), ...changes }));
    renameSync(draft, this.fileFor(stats));
  }

  /** Call it for what is new. That gets the mode that the umask leaves and, as on HDFS, the group of its folder. */
  initialize(location: Location): void {
    const mode = (location.stats()?.isDirectory() ? 0o777 : 0o666) & ~this.umask;
    if (this.umask !== STANDARD_UMASK) this.set(location, { mode });
    if (location.isLocal || !existsSync(this.folder)) return;
    const { group } = this.recorded(statSync(location.to('..').disk));
    if (group) this.set(location, { group });
  }

  /** Call it before a file or folder is removed, since its inode may be used again. */
  forget(disk: string): void {
    if (!existsSync(this.folder)) return;
    const stats = lstatSync(disk);
    rmSync(this.fileFor(stats), { force: true });
    if (stats.isDirectory()) for (const name of readdirSync(disk)) this.forget(join(disk, name));
  }

  private recorded(stats: Stats): Partial<FileAttributes> {
    const file = this.fileFor(stats);
    return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Partial<FileAttributes>) : {};
  }

  private fileFor({ ino, birthtimeMs }: Stats): string {
    return join(this.folder, `${ino}-${birthtimeMs}`);
  }

  private nameIn(table: string, id: number): string {
    const text = this.names.get(table) ?? (existsSync(table) ? readFileSync(table, 'utf8') : '');
    this.names.set(table, text);
    return new RegExp(`^([^:\\n]+):[^:\\n]*:${id}:`, 'm').exec(text)?.[1] ?? String(id);
  }
}

function umaskOf(text: string | undefined): number {
  if (text === undefined) return STANDARD_UMASK;
  if (/^0?[0-7]{3}$/.test(text)) return parseInt(text, 8);
  throw new Failure(`the sandbox takes fs.permissions.umask-mode in octal only, such as 077, and not as "${text}".`);
}

function changeLocal(path: string, { mode, owner = '', group }: Partial<FileAttributes>): void {
  if (mode !== undefined) chmodSync(path, mode);
  if (!owner && !group) return;
  const { status, stderr } = spawnSync('chown', ['--', group ? `${owner}:${group}` : owner, path], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Failure(`changing ownership of '${path}': ${stderr?.trim()}`);
}

/** As `rwxr-xr-x`. */
export function formatMode(mode: number): string {
  const letters = [...'rwxrwxrwx'].map((letter, index) => (mode & (0o400 >> index) ? letter : '-'));
  if (mode & 0o1000) letters[8] = mode & 1 ? 't' : 'T';
  return letters.join('');
}
