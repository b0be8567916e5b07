import {
  chmodSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Failure, messageOf } from '../base/errors.ts';
import type { ShippedFile, Step } from '../hadoop/step.ts';
import { badUsage, type Flags, localPathOf, type Warn } from './command-line.ts';

type Shipped = Pick<Step, 'files' | 'archives'>;

/** What `-files`, `-archives` and their older forms send with a job. */
export function shippedBy(flags: Flags, warn: Warn): Shipped {
  const listed = (flag: 'files' | 'archives' | 'cacheFile' | 'cacheArchive'): ShippedFile[] =>
    (flags[flag] ?? [])
      .slice(0, flag.startsWith('cache') ? undefined : 1)
      .flatMap((list) => list.split(','))
      .map((uri) => parseUri(uri, `-${flag}`));
  const plain = (flags.file ?? []).map((path) => found(localPathOf(path, '-file'), basename(path), '-file'));
  const taken = new Map<string, string>();
  const isFirst = ({ name, path }: ShippedFile): boolean => {
    const first = taken.get(name);
    if (first && first !== path) warn(`${first} and ${path} are both shipped as ${name}, and only the first is there.`);
    taken.set(name, first ?? path);
    return first === undefined;
  };
  const archives = [...listed('archives'), ...listed('cacheArchive')].filter(isFirst);
  return { archives, files: [...listed('files'), ...plain, ...listed('cacheFile')].filter(isFirst) };
}

/** As on a cluster, each is a read-only, executable copy in a folder of its own, and archives are unpacked. */
export async function cacheShipped({ files, archives }: Shipped, scratch: string): Promise<Shipped> {
  const cache = async (file: ShippedFile, isArchive: boolean): Promise<ShippedFile> => {
    const path = join(mkdtempSync(join(scratch, 'shipped-')), basename(file.path));
    try {
      if (isArchive && /\.(jar|zip)$/i.test(path)) await unzip(file.path, path);
      else if (isArchive && /\.(tar|tar\.gz|tgz)$/i.test(path)) await untar(file.path, path);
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

function parseUri(uri: string, flag: string): ShippedFile {
  const illegal = /[\s"<>\\^`{|}]|%(?![\da-f]{2})|#.*#/i.exec(uri)?.[0].at(-1);
  if (uri === '') throw badUsage(`${flag} holds an empty name.`);
  if (illegal)
    throw badUsage(
      `${flag} takes URIs, so the "${illegal}" in "${uri}" must be written ${encodeURIComponent(illegal)}.`,
    );
  const [path, link] = uri.split('#').map((part) => decodeURIComponent(part));
  if (flag.startsWith('-cache') && !link) throw badUsage(`${flag} needs a link name, as in ${uri}#NAME.`);
  if (link?.includes('/')) throw badUsage(`the link name in ${flag} ${uri} must not hold a slash.`);
  const absolute = localPathOf(path, flag);
  return found(absolute, link || basename(absolute), flag);
}

function found(path: string, name: string, flag: string): ShippedFile {
  if (existsSync(path)) return { path, name };
  const advice = /[*?]/.test(path) ? 'It takes no patterns: name each file.' : 'Check the path.';
  // Hadoop checks the -cache options only as it submits the job, and so exits with another code.
  throw new Failure(`${flag} names ${path}, which does not exist. ${advice}`, flag.startsWith('-cache') ? 2 : 1);
}

async function unzip(archive: string, folder: string): Promise<void> {
  const entries = (await import('fflate')).unzipSync(readFileSync(archive));
  mkdirSync(folder);
  for (const [name, content] of Object.entries(entries)) {
    const target = resolve(folder, name);
    if (!`${target}/`.startsWith(`${folder}/`)) throw new Error(`its entry ${name} would lie outside its folder`);
    mkdirSync(name.endsWith('/') ? target : dirname(target), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(target, content);
  }
}

async function untar(archive: string, folder: string): Promise<void> {
  mkdirSync(folder);
  await (await import('tar')).extract({ file: archive, cwd: folder, strict: true, preserveOwner: false });
}

// Folders stay writable, so that they can be removed again.
function protect(path: string): void {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return;
  chmodSync(path, stats.isDirectory() ? 0o755 : 0o555);
  if (stats.isDirectory()) readdirSync(path).forEach((name) => protect(join(path, name)));
}
