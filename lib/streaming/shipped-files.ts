import { chmodSync, cpSync, lstatSync, mkdtempSync, readdirSync, symlinkSync } from 'node:fs';
import { readlink, unlink } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Failure, messageOf } from '../base/errors.ts';
import { isTaken, statsOf } from '../base/files.ts';
import type { Properties } from '../hadoop/properties.ts';
import type { ShippedFile, Step } from '../hadoop/step.ts';
import { unpack, UNPACKED } from './archives.ts';
import { badUsage, type Flags, type Warn } from './command-line.ts';
import { type FileSystems, type Location } from './file-systems.ts';

type Shipped = Pick<Step, 'files' | 'archives'>;

/** What `-files`, `-archives`, their older forms and the properties behind them send with a job. */
export function shippedBy(flags: Flags, properties: Properties, fileSystems: FileSystems, warn: Warn): Shipped {
  const listed = (lists: (string | undefined)[], source: string, from: FileSystems): ShippedFile[] =>
    lists
      .flatMap((list) => list?.replace(/(?<=[^,]),+$/, '').split(',') ?? [])
      .map((uri) => parseUri(uri, source, from));
  // The generic option replaces the property that it sets.
  const uploaded = (kind: 'files' | 'archives'): ShippedFile[] =>
    listed([flags[kind]?.[0] ?? properties[`tmp${kind}`]], `-${kind}`, fileSystems.local);
  // These are on the cluster already, so a path with no scheme is not local.
  const cached = (flag: 'cacheFile' | 'cacheArchive', property: string): ShippedFile[] =>
    listed(flags[flag] ?? [properties[property]], flags[flag] ? `-${flag}` : property, fileSystems);
  const plain = (flags.file ?? []).map((path) => found(fileSystems.local.locate(path), '', '-file'));
  const taken = new Map<string, string>();
  const isFirst = ({ name, path }: ShippedFile): boolean => {
    const first = taken.get(name);
    if (first && first !== path) warn(`${first} and ${path} are both shipped as ${name}, and only the first is there.`);
    taken.set(name, first ?? path);
    return first === undefined;
  };
  const archives = [...uploaded('archives'), ...cached('cacheArchive', 'mapreduce.job.cache.archives')].filter(isFirst);
  const files = [...uploaded('files'), ...plain, ...cached('cacheFile', 'mapreduce.job.cache.files')].filter(isFirst);
  for (const { path } of archives.filter(({ path }) => !UNPACKED.test(path) && statsOf(path)?.isFile())) {
    warn(`${basename(path)} is shipped as it is. Hadoop unpacks only .zip, .jar, .tar, .tar.gz and .tgz.`);
  }
  return { archives, files };
}

/** As on a cluster, each is a read-only, executable copy in a folder of its own, and archives are unpacked. */
export async function cacheShipped({ files, archives }: Shipped, scratch: string): Promise<Shipped> {
  const cache = async (file: ShippedFile, isArchive: boolean): Promise<ShippedFile> => {
    const path = join(mkdtempSync(join(scratch, 'shipped-')), basename(file.path));
    try {
      if (isArchive && UNPACKED.test(path)) await unpack(file.path, path);
      else cpSync(file.path, path, { recursive: true, dereference: true });
      protect(path);
    } catch (error) {
      throw new Failure(`cannot ship ${file.path}: ${messageOf(error)}`);
    }
    return { name: file.name, path };
  };
  const cached: Shipped = { files: [], archives: [] };
  for (const file of files) cached.files.push(await cache(file, false));
  for (const archive of archives) cached.archives.push(await cache(archive, true));
  return cached;
}

/** As local mode does, links the shipped files into a folder where their names are free. Gives what removes the links. */
export function linkShipped({ files, archives }: Shipped, folder: string): () => Promise<void> {
  const links = [...files, ...archives]
    .map(({ name, path }) => ({ link: join(folder, name), path }))
    .filter(({ link }) => !isTaken(link));
  for (const { link, path } of links) symlinkSync(path, link);
  return async () => {
    // A task may have put a file of its own in a link's place.
    for (const { link, path } of links) if ((await readlink(link).catch(() => '')) === path) await unlink(link);
  };
}

function parseUri(uri: string, flag: string, fileSystems: FileSystems): ShippedFile {
  const illegal = /[\s"<>\\^`{|}]|%(?![\da-f]{2})|#.*#/i.exec(uri)?.[0].at(-1);
  if (uri === '') throw badUsage(`${flag} holds an empty name.`);
  if (illegal) {
    const commas = illegal === ' ' ? ' Between files, write commas and no spaces.' : '';
    throw badUsage(
      `${flag} takes URIs, so the "${illegal}" in "${uri}" must be written ${encodeURIComponent(illegal)}.${commas}`,
    );
  }
  const [path, link = ''] = uri.split('#').map((part) => decoded(part, uri, flag));
  if (flag.startsWith('-cache') && !link) throw badUsage(`${flag} needs a link name, as in ${uri}#NAME.`);
  if (/\/|^\.\.?$/.test(link)) throw badUsage(`the link name in ${flag} ${uri} must be a plain name, with no slash.`);
  return found(fileSystems.locate(path), link, flag);
}

function decoded(part: string, uri: string, flag: string): string {
  try {
    if (!part.includes('%00')) return decodeURIComponent(part);
  } catch {
    // It is refused below.
  }
  throw badUsage(`${flag} takes URIs, and the % escapes in "${uri}" spell no name in UTF-8. Write a plain % as %25.`);
}

function found(location: Location, link: string, flag: string): ShippedFile {
  if (!location.isLocal) checkLinks(location);
  if (location.stats()) return { path: location.disk, name: link || location.name };
  const { isLocal, path, address } = location;
  const advice = /[*?]/.test(path) ? 'It takes no patterns: name each file.' : 'Check the path.';
  // Hadoop checks what is cached only as it submits the job, and so exits with another code.
  throw new Failure(
    `${flag} names ${isLocal ? path : address}, which does not exist. ${advice}`,
    flag.includes('cache') ? 2 : 1,
  );
}

// A folder is copied with its links followed, and listing a link that leads out of a sandbox throws.
function checkLinks(location: Location): void {
  location.children().forEach(checkLinks);
}

// Folders stay writable, so that they can be removed again.
function protect(path: string): void {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return;
  chmodSync(path, stats.isDirectory() ? 0o755 : 0o555);
  if (stats.isDirectory()) readdirSync(path).forEach((name) => protect(join(path, name)));
}
