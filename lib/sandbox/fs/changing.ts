import { mkdirSync, readdirSync, realpathSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { isWithin } from '../../base/files.ts';
import { type Location, parseAddress } from '../../streaming/file-systems.ts';
import { BadArguments, type Call, type FsCommand } from './call.ts';
import { type Item, MISSING } from './item.ts';

/** The commands that make and remove files and folders. */
export const CHANGING: Record<string, FsCommand> = {
  mkdir: { usage: '[-p] <path> ...', takes: [1], run: mkdir },
  rm: { usage: '[-f] [-r|-R] [-skipTrash] [-safely] <src> ...', takes: [1], run: rm },
  rmdir: { usage: '[--ignore-fail-on-non-empty] <dir> ...', takes: [1], run: rmdir },
  touch: { usage: '[-a] [-m] [-t <yyyyMMdd:HHmmss>] [-c] <path> ...', takes: [1], run: touch },
  touchz: { usage: '<path> ...', takes: [1], run: touchz },
  // As on a new cluster, there is no trash to empty.
  expunge: { usage: '[-immediate]', takes: [0, 0], run() {} },
};

/** Makes a folder and those above it, unless they exist. */
export function createFolder(call: Call, location: Location): void {
  const stats = location.stats();
  if (stats?.isDirectory()) return;
  if (stats) throw new Failure(`${location.path} (is not a directory)`);
  createFolder(call, location.to('..'));
  mkdirSync(location.disk, { recursive: true });
  call.attributes.initialize(location);
}

export function createFile(call: Call, location: Location): void {
  createFolder(call, location.to('..'));
  writeFileSync(location.disk, '', { flag: 'a' });
  call.attributes.initialize(location);
}

function mkdir(call: Call): void {
  call.forEach(call.expand(), (item) => {
    if (item.stats && !item.isFolder) throw item.error('Is not a directory');
    if (item.stats && !call.has('p')) throw item.error('File exists');
    if (item.stats) return;
    const parent = item.location.to('..');
    if (!call.has('p') && !parent.stats()) throw new Failure(`\`${parent.address}': ${MISSING}`);
    createFolder(call, item.location);
  });
}

function rm(call: Call): void {
  const items = call.expand(call.args, call.has('f')).filter(({ stats }) => stats || !call.has('f'));
  call.forExisting(items, (item) => {
    if (item.isFolder && !call.has('r', 'R')) throw item.error('Is a directory');
    remove(call, item, (disk) => rmSync(disk, { recursive: true }));
    call.print(`Deleted ${item.shown}`);
  });
}

function rmdir(call: Call): void {
  call.forExisting(call.expand(), (item) => {
    if (!item.isFolder) throw item.error('Is not a directory');
    if (item.location.children().length === 0) remove(call, item, rmdirSync);
    else if (!call.has('-ignore-fail-on-non-empty')) throw item.error('Directory is not empty');
  });
}

function remove(call: Call, item: Item, how: (disk: string) => void): void {
  const { path, disk, isLocal } = item.location;
  if (path === '/') throw item.error('Input/output error');
  // An earlier argument may have taken it with it.
  if (!item.location.stats()) throw item.error(MISSING);
  if (isLocal) checkLocalRemoval(item);
  else call.attributes.forget(disk);
  how(disk);
}

// A script that was written for a cluster clears folders such as /data or /usr, which in local mode are this machine's.
function checkLocalRemoval(item: Item): void {
  const { location } = item;
  const real = join(realpathSync(location.to('..').disk), location.name);
  if (isWithin(process.cwd(), real))
    throw item.error('The sandbox does not remove the working folder, or one above it');
  if (parseAddress(item.shown).scheme) return;
  if ([process.cwd(), realpathSync(tmpdir())].some((folder) => real !== folder && isWithin(real, folder))) return;
  const names = item.isFolder ? readdirSync(real) : [location.name];
  if (names.every((name) => /^\.?(part-|_SUCCESS)/.test(name))) return;
  throw item.error(
    `It is outside the working folder, and is no job's output. To remove it, write file://${location.path}`,
  );
}

function touchz(call: Call): void {
  call.forEach(call.expand(), (item) => {
    if (!item.stats) {
      item.checkParent();
      return createFile(call, item.location);
    }
    const file = item.file();
    if (item.size > 0) throw item.error('Not a zero-length file');
    // Hadoop makes the file anew.
    call.attributes.forget(file);
    call.attributes.initialize(item.location);
    utimesSync(file, new Date(), new Date());
  });
}

function touch(call: Call): void {
  call.forEach(call.expand(), (item) => {
    if (!item.stats) {
      item.checkParent();
      if (call.has('c')) return;
      createFile(call, item.location);
    }
    const { disk } = item.location;
    const [time, { atime, mtime }] = [timeOf(call.valueOf('t')), statSync(disk)];
    const keeps = (flag: string, other: string): boolean => call.has(other) && !call.has(flag);
    utimesSync(disk, keeps('a', 'm') ? atime : time, keeps('m', 'a') ? mtime : time);
  });
}

function timeOf(stamp: string | undefined): Date {
  if (stamp === undefined) return new Date();
  const fields = /^(\d{4})(\d\d)(\d\d):(\d\d)(\d\d)(\d\d)$/.exec(stamp)?.slice(1).map(Number);
  if (fields) return new Date(fields[0], fields[1] - 1, fields[2], fields[3], fields[4], fields[5]);
  throw new BadArguments(`Unable to parse the specified timestamp ${stamp}. The expected format is yyyyMMdd:HHmmss`);
}
