import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { chunksOfFile } from '../../../base/descriptors.ts';
import { Failure } from '../../../base/errors.ts';
import { isWithin, statsOf } from '../../../base/files.ts';
import { compareText } from '../../../base/text.ts';
import { ARCHIVE_SUFFIX, machineName, type Shipment } from '../../../protocol/shipment.ts';
import { keepFolder } from '../cache.ts';
import { recall, remember, stampOf } from '../memory.ts';
import { foldersUpFrom, type FoundPackage, withDependencies } from './find.ts';

export interface Archive extends Shipment {
  /** The archive's file. The same files lie unpacked beside it, for the tasks on this machine. */
  path: string;
}

/** A file or a link, by its path in the archive's folder. */
type Entry = { name: string; file: string } | { name: string; linkTo: string };

/** Packs packages, with all that they depend on, and data files. Each keeps its place relative to the job's folder. */
export async function archiveOf(jobFolder: string, imported: FoundPackage[], dataFiles: string[]): Promise<Archive> {
  const startedAt = Date.now();
  const { root, entries } = contentsOf(jobFolder, withDependencies(imported), dataFiles);
  const files = entries.flatMap((entry) => ('file' in entry ? [entry.file] : []));
  const stamps = (): string => files.map(stampOf).join();
  const before = stamps();
  const checkUnchanged = (): void => {
    if (stamps() !== before)
      throw new Failure("the job's packages or data files changed as they were packed. Run again.");
  };

  const key = ['archive', root, entries];
  const known = recall<string>(key);
  const digest = known ?? digestOf(entries);
  if (known === undefined) {
    checkUnchanged();
    remember(key, digest, files, startedAt);
  }
  const name = `mrpipe-files-${digest}`;
  const folder = await keepFolder(digest, async (draft) => {
    layOut(entries, join(draft, name));
    checkUnchanged();
    const { create } = await import('tar/create');
    const settings = { cwd: draft, gzip: { level: 1 }, portable: true, noMtime: true, strict: true };
    create({ ...settings, file: join(draft, name + ARCHIVE_SUFFIX), sync: true }, [name]);
  });
  return { name, home: relative(root, jobFolder), builtOn: machineName(), path: join(folder, name + ARCHIVE_SUFFIX) };
}

function contentsOf(
  jobFolder: string,
  packages: FoundPackage[],
  dataFiles: string[],
): { root: string; entries: Entry[] } {
  const links = packages.filter(({ foundAt, folder }) => foundAt !== folder);
  const places = [...packages.flatMap(({ foundAt, folder }) => [foundAt, folder]), ...dataFiles];
  const root = foldersUpFrom(jobFolder).find((folder) => places.every((path) => isWithin(path, folder))) ?? '/';
  const files = new Set([
    // A package's own node_modules may hold much that it does not need.
    ...[...new Set(packages.map(({ folder }) => folder))].flatMap((folder) =>
      filesIn(folder, ['node_modules', '.git']),
    ),
    // What is named by way of a package's link is among that package's files.
    ...dataFiles
      .flatMap((path) => filesIn(path, []))
      .filter((file) => !links.some(({ foundAt }) => isWithin(file, foundAt))),
  ]);
  const entries: Entry[] = [
    ...links.map(({ foundAt, folder }) => ({
      name: relative(root, foundAt),
      linkTo: relative(dirname(foundAt), folder),
    })),
    ...[...files].map((file) => ({ name: relative(root, file), file })),
  ];
  return { root, entries: entries.sort((a, b) => compareText(a.name, b.name)) };
}

/** Links are followed, as what they lead to would not be on a worker. */
function filesIn(path: string, skipped: string[], above: string[] = []): string[] {
  const stats = statsOf(path);
  if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
  const real = realpathSync(path);
  if (above.includes(real)) throw new Failure(`${path} links back to a folder above it, so it cannot be shipped.`);
  return readdirSync(path)
    .filter((name) => !skipped.includes(name))
    .flatMap((name) => filesIn(join(path, name), [], [...above, real]));
}

function digestOf(entries: Entry[]): string {
  const hash = createHash('sha256');
  for (const entry of entries) {
    const about = 'file' in entry ? [statSync(entry.file).size, modeOf(entry.file)] : entry.linkTo;
    hash.update(JSON.stringify([entry.name, about]));
    if ('file' in entry) for (const chunk of chunksOfFile(entry.file)) hash.update(chunk);
  }
  return hash.digest('hex').slice(0, 20);
}

/** Tasks share the copies, so none may write to them. */
function modeOf(file: string): number {
  return statSync(file).mode & 0o100 ? 0o555 : 0o444;
}

function layOut(entries: Entry[], folder: string): void {
  mkdirSync(folder);
  const placeOf = ({ name }: Entry): string => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  for (const entry of entries.filter((each) => 'file' in each)) {
    copyFileSync(entry.file, placeOf(entry));
    chmodSync(placeOf(entry), modeOf(entry.file));
  }
  for (const entry of entries.filter((each) => 'linkTo' in each)) symlinkSync(entry.linkTo, placeOf(entry));
}
