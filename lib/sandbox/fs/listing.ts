import { statfsSync } from 'node:fs';
import { formatMode } from './attributes.ts';
import { BadArguments, type Call, type FsCommand } from './call.ts';
import type { Item } from './item.ts';

const BLOCK_SIZE = { hdfs: 128 << 20, local: 32 << 20 };

/** The commands that describe files. */
export const LISTING: Record<string, FsCommand> = {
  ls: { usage: '[-C] [-d] [-h] [-q] [-R] [-t] [-S] [-r] [-u] [<path> ...]', takes: [0], run: ls },
  du: { usage: '[-s] [-h] [-v] [-x] <path> ...', takes: [0], run: du },
  df: { usage: '[-h] [<path> ...]', takes: [0], run: df },
  count: { usage: '[-q] [-h] [-v] [-u] [-x] <path> ...', takes: [1], run: count },
  stat: { usage: '[-R] [format] <path> ...', takes: [1], run: stat },
  test: { usage: '[-d|-e|-f|-s|-w|-r|-z] <path>', takes: [1, 1], run: test },
};

function ls(call: Call): void {
  const isRecursive = call.has('R') && !call.has('d');
  const timeOf = (item: Item): number => (call.has('u') ? accessTimeOf(item) : (item.stats?.mtimeMs ?? 0));
  // As in Hadoop, a column only ever widens, with each folder that is listed.
  let widths = [3, 0, 0, 10];
  const list = (items: Item[]): void => {
    for (const item of items.filter(({ stats }) => stats)) {
      const { replication, owner, group } = call.attributes.of(item);
      widths = [replication, owner, group, item.size].map((cell, at) => Math.max(widths[at], String(cell).length));
    }
    call.forExisting(items, (item) => {
      const { mode, replication, owner, group } = call.attributes.of(item);
      const cells = [
        (item.isFolder ? 'd' : '-') + formatMode(mode),
        String(item.isFolder ? '-' : replication).padStart(widths[0]),
        owner.padEnd(widths[1]),
        group.padEnd(widths[2]),
        sizeOf(call, item.size).padStart(widths[3]),
        formatTime(timeOf(item) - new Date(timeOf(item)).getTimezoneOffset() * 60_000).slice(0, -3),
        call.has('q') ? item.shown.replace(/\p{C}/gu, '?') : item.shown,
      ];
      call.print(call.has('C') ? item.shown : cells.join(' '));
      if (isRecursive) list(call.childrenOf(item));
    });
  };
  call.forExisting(call.expand(call.args.length > 0 ? call.args : ['.']), (item) => {
    if (!item.isFolder || call.has('d')) return list([item]);
    const children = call.childrenOf(item);
    if (isRecursive) return list(children);
    if (children.length > 0 && !call.has('C')) call.print(`Found ${children.length} items`);
    const ranked = children.map((child, index) => {
      return { child, rank: call.has('t') ? -timeOf(child) : call.has('S') ? -child.size : index };
    });
    list(ranked.sort((a, b) => (a.rank - b.rank) * (call.has('r') ? -1 : 1)).map(({ child }) => child));
  });
}

function du(call: Call): void {
  const rows: string[][] = [];
  call.forExisting(call.expand(call.args.length > 0 ? call.args : ['.']), (item) => {
    for (const each of item.isFolder && !call.has('s') ? call.childrenOf(item) : [item]) {
      const { bytes, stored } = totalsOf(call, each);
      rows.push([sizeOf(call, bytes), sizeOf(call, stored), each.shown]);
    }
  });
  printTable(call, call.has('v') ? ['SIZE', 'DISK_SPACE_CONSUMED_WITH_ALL_REPLICAS', 'FULL_PATH_NAME'] : [], rows);
}

function df(call: Call): void {
  const rows: string[][] = [];
  call.forExisting(call.expand(call.args.length > 0 ? call.args : ['/']), ({ location }) => {
    const { bsize, blocks, bfree, bavail } = statfsSync(location.disk);
    const sizes = [blocks, blocks - bfree, bavail].map((count) => sizeOf(call, count * bsize));
    const share = `${Math.round((100 * (blocks - bfree)) / (blocks || 1))}%`;
    rows.push([location.isLocal ? 'file:///' : location.fileSystem.prefix, ...sizes, share]);
  });
  printTable(call, ['Filesystem', 'Size', 'Used', 'Available', 'Use%'], rows, true);
}

function count(call: Call): void {
  const line = (quotas: string[], totals: string[], path: string): string =>
    [
      ...(call.has('q', 'u') ? quotas.map((cell, at) => cell.padStart(at === 0 ? 12 : 15)) : []),
      ...(call.has('u') ? [] : totals.map((cell, at) => cell.padStart(at === 2 ? 18 : 12))),
      path,
    ].join(' ');
  if (call.has('v')) {
    const quotas = ['QUOTA', 'REM_QUOTA', 'SPACE_QUOTA', 'REM_SPACE_QUOTA'];
    call.print(line(quotas, ['DIR_COUNT', 'FILE_COUNT', 'CONTENT_SIZE'], 'PATHNAME'));
  }
  call.forExisting(call.expand(), (item) => {
    const { folders, files, bytes } = totalsOf(call, item);
    const totals = [folders, files, bytes].map((total) => sizeOf(call, total));
    call.print(line(['none', 'inf', 'none', 'inf'], totals, item.shown));
  });
}

function stat(call: Call): void {
  const format = call.args[0].includes('%') ? call.args.splice(0, 1)[0] : '%y';
  if (call.args.length === 0) throw new BadArguments('Not enough arguments: expected 1 but got 0');
  call.walk(call.expand(), call.has('R'), (item) => {
    const { mode, owner, group, replication } = call.attributes.of(item);
    const [accessed, modified] = [accessTimeOf(item), item.stats?.mtimeMs ?? 0].map(Math.round);
    const fields: Record<string, string | number> = {
      a: mode.toString(8),
      A: formatMode(mode),
      b: item.size,
      F: item.isFolder ? 'directory' : 'regular file',
      g: group,
      n: item.location.name,
      o: item.location.isLocal ? BLOCK_SIZE.local : item.isFolder ? 0 : BLOCK_SIZE.hdfs,
      r: replication,
      u: owner,
      x: formatTime(accessed),
      X: accessed,
      y: formatTime(modified),
      Y: modified,
    };
    call.print(format.replace(/%(.?)/gs, (_, letter: string) => String(fields[letter] ?? letter)));
  });
}

function test(call: Call): void {
  const flags = [...'defswrz'].filter((flag) => call.has(flag));
  if (flags.length !== 1) throw new BadArguments(flags.length ? 'Only one test flag is allowed' : 'No test flag given');
  for (const { stats, isFolder, size } of call.expand()) {
    const answers: Record<string, boolean> = { d: isFolder, f: !isFolder, s: size > 0, z: size === 0 };
    if (!stats || answers[flags[0]] === false) call.hasFailed = true;
  }
}

function totalsOf(call: Call, item: Item): Record<'folders' | 'files' | 'bytes' | 'stored', number> {
  const totals = { folders: 0, files: 0, bytes: 0, stored: 0 };
  call.walk([item], true, (each) => {
    totals[each.isFolder ? 'folders' : 'files']++;
    if (each.isFolder) return;
    totals.bytes += each.size;
    totals.stored += each.size * call.attributes.of(each).replication;
  });
  return totals;
}

function printTable(call: Call, header: string[], rows: string[][], numbersOnRight: boolean = false): void {
  if (rows.length === 0) return;
  const all = header.length > 0 ? [header, ...rows] : rows;
  const widths = all[0].map((_, at) => all.reduce((widest, row) => Math.max(widest, row[at].length), 0));
  const padded = (cell: string, at: number): string =>
    numbersOnRight && at > 0 ? cell.padStart(widths[at]) : at < widths.length - 1 ? cell.padEnd(widths[at]) : cell;
  for (const row of all) call.print(row.map(padded).join('  '));
}

/** With -h, as `1.5 K`, or `2 M` where that is exact. */
function sizeOf(call: Call, size: number): string {
  if (!call.has('h') || size < 1024) return String(size);
  let power = Math.floor(Math.log2(size) / 10);
  if ((size / 1024 ** power).toFixed(1).startsWith('1024')) power++;
  const scaled = size / 1024 ** power;
  return `${Number.isInteger(scaled) ? scaled : scaled.toFixed(1)} ${' KMGTPE'[power]}`;
}

function accessTimeOf({ isFolder, location, stats }: Item): number {
  return isFolder && !location.isLocal ? 0 : (stats?.atimeMs ?? 0);
}

function formatTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().slice(0, 19).replace('T', ' ');
}
