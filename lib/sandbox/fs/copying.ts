import {
  appendFileSync,
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  unlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { chunksOfFile, writeAll } from '../../base/descriptors.ts';
import { codeOf, Failure } from '../../base/errors.ts';
import { isWithin } from '../../base/files.ts';
import { integerOf } from '../../hadoop/properties.ts';
import { ownedName } from '../../storage/leftovers.ts';
import { writeWholeFile } from '../../storage/write-file.ts';
import type { Call, FsCommand } from './call.ts';
import { createFile, createFolder } from './changing.ts';
import { type Item, itemsOf, localItemOf, MISSING } from './item.ts';

const CHUNK = 1 << 20;
const THREADS = '[-t <thread count>] [-q <queue size>]';

const put: FsCommand = { usage: `[-f] [-p] [-l] [-d] ${THREADS} <localsrc> ... <dst>`, takes: [1], run: upload };
const get: FsCommand = {
  usage: `[-f] [-p] [-crc] [-ignoreCrc] ${THREADS} <src> ... <localdst>`,
  takes: [1],
  run(call) {
    const destination = localItemOf(takeDestination(call), call.fileSystems);
    transfer(call, call.expand(), destination, copy);
  },
};

/** The commands that have sources and a destination. */
export const COPYING: Record<string, FsCommand> = {
  put,
  copyFromLocal: put,
  moveFromLocal: { usage: '[-f] [-p] [-l] [-d] <localsrc> ... <dst>', takes: [1], run: upload },
  get,
  copyToLocal: get,
  cp: { usage: `[-f] [-p] [-d] ${THREADS} <src> ... <dst>`, takes: [2], run: (call) => within(call, copy) },
  mv: { usage: '<src> ... <dst>', takes: [2], run: (call) => within(call, move) },
  getmerge: { usage: '[-nl] [-skip-empty-file] <src> <localdst>', takes: [2], run: getmerge },
  appendToFile: { usage: '[-n] <localsrc> ... <dst>', takes: [0], run: append },
};

type Transfer = (call: Call, source: Item, target: Item) => void;

function upload(call: Call): void {
  const destination = remoteDestination(call);
  if (call.args.length === 1 && call.args[0] === '-') {
    return writeFile(call, call.session.stdin(), targetOf(destination, '-'));
  }
  const sources = call.forEach(call.args, (path) => localItemOf(path, call.fileSystems));
  transfer(call, sources, destination, call.name === 'moveFromLocal' ? moveFromLocal : copy);
}

function within(call: Call, how: Transfer): void {
  const destination = remoteDestination(call);
  transfer(call, call.expand(), destination, how);
}

function transfer(call: Call, sources: Item[], destination: Item, how: Transfer): void {
  if (sources.length > 1 && !destination.isFolder) {
    throw destination.error(destination.stats ? 'Is not a directory' : MISSING);
  }
  if (!destination.stats) destination.checkParent();
  else if (!destination.isFolder && !call.has('f')) throw destination.error('File exists');
  call.forExisting(sources, (source) => {
    const target = targetOf(destination, source.location.name);
    // The root of HDFS may lie inside a local folder that is uploaded, so places on the disk are compared.
    const [from, to] = [source.location.disk, target.location.disk];
    if (source.isFolder && isWithin(to, from)) {
      const fault =
        from === to ? `${target.location.address}': are identical` : `${target.shown}': is a subdirectory of itself`;
      throw new Failure(`\`${source.shown}' to \`${fault}`);
    }
    how(call, source, target);
  });
}

function copy(call: Call, source: Item, target: Item, each: Transfer = copy): void {
  if (!source.isFolder) writeFile(call, chunksOfFile(source.location.disk, CHUNK), target);
  else {
    if (target.stats && !target.isFolder) throw target.error('Is not a directory');
    createFolder(call, target.location);
    call.forExisting(call.childrenOf(source), (child) => {
      // Reading a named pipe could wait for ever.
      if (!child.isFolder && !child.stats?.isFile()) throw child.error('Is not a regular file');
      each(call, child, target.child(child.location.name));
    });
  }
  if (call.has('p') && source.stats) {
    const { mode, owner, group } = call.attributes.of(source);
    call.attributes.set(target.location, target.location.isLocal ? { mode } : { mode, owner, group });
    utimesSync(target.location.disk, source.stats.atime, source.stats.mtime);
  }
}

function moveFromLocal(call: Call, source: Item, target: Item): void {
  const { disk } = source.location;
  if (target.isFolder || (target.stats && realpathSync(disk) === realpathSync(target.location.disk))) {
    throw target.error('File exists');
  }
  // A link is removed, and what it leads to is left alone.
  const isLink = realpathSync(disk) !== join(realpathSync(dirname(disk)), source.location.name);
  copy(call, source, target, isLink ? copy : moveFromLocal);
  if (source.isFolder && !isLink) rmdirSync(disk);
  else if (!isLink || !call.hasFailed) unlinkSync(disk);
}

function move(_: Call, source: Item, target: Item): void {
  if (source.location.fileSystem.folder !== target.location.fileSystem.folder) {
    throw source.error('Does not match target filesystem');
  }
  if (target.stats) throw target.error('File exists');
  renameSync(source.location.disk, target.location.disk);
}

/** The file appears only when it is whole. Of two commands that write one new file at once, one fails. */
function writeFile(call: Call, chunks: Iterable<Buffer>, target: Item): void {
  if (target.stats && (!target.stats.isFile() || !call.has('f'))) throw target.error('File exists');
  const { location } = target;
  createFolder(call, location.to('..'));
  const draft = join(dirname(location.disk), ownedName('.mrpipe-file-'));
  const fd = openSync(draft, 'wx');
  try {
    for (const chunk of chunks) writeAll(fd, chunk);
    if (target.stats) call.attributes.forget(location.disk);
    if (call.has('f')) renameSync(draft, location.disk);
    else claim(draft, target);
  } finally {
    closeSync(fd);
    rmSync(draft, { force: true });
  }
  call.attributes.initialize(location);
  const replication = integerOf(call.properties, 'dfs.replication', 1);
  if (replication !== 1) call.attributes.set(location, { replication });
}

function claim(draft: string, target: Item): void {
  const { disk } = target.location;
  try {
    linkSync(draft, disk);
  } catch (error) {
    if (codeOf(error) === 'EEXIST' || existsSync(disk)) throw target.error('File exists');
    // Some file systems have no hard links.
    renameSync(draft, disk);
  }
}

async function getmerge(call: Call): Promise<void> {
  const target = localItemOf(takeDestination(call), call.fileSystems).file();
  const files: Item[] = [];
  call.forExisting(call.expand(), (item) => {
    for (const each of item.isFolder ? call.childrenOf(item) : [item]) if (!each.isFolder) files.push(each);
  });
  // After a glob that matches nothing, Hadoop still replaces the target, with a file that looks like a result.
  if (call.hasFailed) return;
  function* merged(): Iterable<Buffer | string> {
    for (const { location, size } of files) {
      if (size > 0) yield* chunksOfFile(location.disk, CHUNK);
      if (call.has('nl') && (size > 0 || !call.has('skip-empty-file'))) yield '\n';
    }
  }
  mkdirSync(dirname(target), { recursive: true });
  await writeWholeFile(target, merged());
}

function append(call: Call): void {
  if (call.args.length < 2) throw new Failure('missing destination argument');
  const target = remoteDestination(call);
  if (!target.stats) createFile(call, target.location);
  const file = target.file();
  if (call.args.includes('-') && call.args.length > 1) {
    throw new Failure('stdin (-) must be the sole input argument when present');
  }
  for (const path of call.args) {
    const source = path === '-' ? undefined : localItemOf(path, call.fileSystems);
    if (source && !source.stats) throw source.error(MISSING);
    if (source && realpathSync(source.file()) === realpathSync(file)) throw source.error('Is the destination itself');
    for (const chunk of source ? chunksOfFile(source.file(), CHUNK) : call.session.stdin()) appendFileSync(file, chunk);
  }
}

function takeDestination({ args }: Call): string {
  return args.length < 2 ? '.' : args.splice(-1)[0];
}

function remoteDestination(call: Call): Item {
  const text = takeDestination(call);
  const items = itemsOf(text, call.fileSystems);
  if (items.length !== 1) throw new Failure(`\`${text}': ${items.length === 0 ? MISSING : 'Too many matches'}`);
  return items[0];
}

function targetOf(destination: Item, name: string): Item {
  if (destination.isFolder) return destination.child(name);
  if (destination.namesFolder) throw destination.error(destination.stats ? 'Is not a directory' : MISSING);
  return destination;
}
