import { lstatSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import type { ReadEntry } from 'tar';
import { chunksOfFile } from '../base/descriptors.ts';
import { statsOf } from '../base/files.ts';
import { withVisibleControls } from '../base/text.ts';
import { compressionOf } from '../codecs/codecs.ts';

/** The names of the archives that Hadoop unpacks. It only copies any other. */
export const UNPACKED = /\.(jar|zip|tar|tar\.gz|tgz)$/i;

const SPECIAL_FILES = ['FIFO', 'CharacterDevice', 'BlockDevice'];
const MOST_LINKS_FOLLOWED = 40;

/** Unpacks an archive into a new folder, as a YARN node does. Nothing is written outside it, or through a link. */
export async function unpack(archive: string, folder: string): Promise<void> {
  mkdirSync(folder);
  await (/\.(jar|zip)$/i.test(archive) ? unzip(archive, folder) : untar(archive, folder));
}

// Java knows no links in a zip file, so each becomes a file that holds its target.
async function unzip(archive: string, folder: string): Promise<void> {
  const entries = (await import('fflate')).unzipSync(readFileSync(archive));
  for (const [name, content] of Object.entries(entries)) {
    const target = join(folder, pathWithin(name));
    mkdirSync(name.endsWith('/') ? target : dirname(target), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(target, content);
  }
}

/** A link may lead anywhere, as a packed Python environment's do. So links are made last, when all else is written. */
async function untar(archive: string, folder: string): Promise<void> {
  const [start = Buffer.alloc(0)] = chunksOfFile(archive, 1024);
  checkSuffix(archive, start);
  // The library takes an archive with no entries for a file of another kind.
  if (start.length === 1024 && !start.some(Boolean)) return;
  const links = new Map<string, string>();
  const place = (entry: ReadEntry): boolean => {
    const path = (entry.path = resolved(entry.path, links));
    if (entry.type === 'Link') entry.linkpath = resolved(entry.linkpath ?? '', links);
    const target =
      entry.type === 'Link' ? links.get(entry.linkpath ?? '') : entry.type === 'SymbolicLink' && entry.linkpath;
    links.delete(path);
    if (target) links.set(path, target);
    return !target && !SPECIAL_FILES.includes(entry.type);
  };
  // An error that is thrown inside the library's stream would not reach its promise.
  let refusal: Error | undefined;
  const filter = (_: string, entry: unknown): boolean => {
    try {
      return !refusal && place(entry as ReadEntry);
    } catch (error) {
      refusal = error as Error;
      return false;
    }
  };
  await (await import('tar')).extract({ file: archive, cwd: folder, strict: true, preserveOwner: false, filter });
  if (refusal) throw refusal;
  for (const [path, target] of links) makeLink(folder, path, target);
}

function checkSuffix(archive: string, start: Buffer): void {
  const isTar = start.toString('latin1', 257, 262) === 'ustar';
  const found = isTar ? 'none' : compressionOf(start);
  if (found === (/gz$/i.test(archive) ? 'gzip' : 'none')) return;
  const stem = basename(archive).replace(UNPACKED, '');
  const cure = { none: `Name it ${stem}.tar`, gzip: `Name it ${stem}.tgz` }[found as string] ?? 'Pack it with gzip';
  const kind = found === 'none' ? 'not compressed' : `compressed with ${found}`;
  throw new Error(`it is ${kind}, and Hadoop goes by its suffix. ${cure}.`);
}

/** An entry's name as a relative path. As for Hadoop, a slash at its start means nothing. */
function pathWithin(name: string): string {
  const path = posix.normalize(`./${name}`).replace(/(?<=.)\/$/, '');
  if (path.split('/')[0] === '..')
    throw new Error(`its entry ${withVisibleControls(name)} would lie outside its folder`);
  return path;
}

/** Where an entry belongs, given the links among the entries before it. Only one that leads downwards is followed. */
function resolved(name: string, links: Map<string, string>): string {
  let path = pathWithin(name);
  for (let followed = 0; ; followed++) {
    const link = parentsOf(path).find((parent) => links.has(parent));
    if (link === undefined) return path;
    const target = links.get(link) ?? '';
    if (/^\/|(^|\/)\.\.(\/|$)/.test(target) || followed === MOST_LINKS_FOLLOWED) throw throughLink(name, link);
    path = posix.join(posix.dirname(link), target, path.slice(link.length));
  }
}

function makeLink(folder: string, path: string, target: string): void {
  // On a disk that ignores case, two names that differ can be the same link.
  const link = parentsOf(path).find((parent) => statsOf(join(folder, parent), lstatSync)?.isSymbolicLink());
  if (link !== undefined) throw throughLink(path, link);
  const place = join(folder, path);
  if (statsOf(place, lstatSync)?.isDirectory())
    throw new Error(`its entry ${withVisibleControls(path)} is both a folder and a link`);
  mkdirSync(dirname(place), { recursive: true });
  rmSync(place, { force: true });
  symlinkSync(target, place);
}

function parentsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

function throughLink(name: string, link: string): Error {
  return new Error(withVisibleControls(`its entry ${name} would be written through the link ${link}`));
}
