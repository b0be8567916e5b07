import { posix } from 'node:path';
import { Failure, messageOf } from '../../base/errors.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { compareText } from '../../base/text.ts';
import type { StoredFile } from '../storage.ts';
import { fsFailure, isAboutColon } from './fs-failure.ts';
import { fsCall, fsShell, inBatches } from './fs-shell.ts';
import { hasColon, hasGlob, isObjectStore, lastName, literal, pathPart, rootOf } from './paths.ts';
import { expectReads, forgetHeads } from './reading.ts';
import { fsSession, type Session } from './session.ts';

export interface Entry {
  path: string;
  isFolder: boolean;
  size: number;
  modified: number;
}

// -rw-r--r--   3 ann domain users   1366 2026-01-31 12:00 hdfs://namenode/a b.csv
const ENTRY = /^([-dl])[-rwxtT]{9}\+?\s.*?\s(\d+) (\d{4}-\d\d-\d\d \d\d:\d\d) (.+)$/;
const ANY_DEPTH = 10_000;
const REMEMBERED_MS = 30_000;

const listedFolders = new Map<string, { names: Set<string>; at: number }>();

/** What `hadoop fs -ls` shows of some globs. One that matches nothing adds nothing. */
export async function list(flags: string[], globs: readonly string[], signal?: AbortSignal): Promise<Entry[]> {
  const listed: Entry[][] = [];
  for (const batch of inBatches(globs)) {
    listed.push(parseListing(await fsShell(['-ls', ...flags, ...batch], { signal, mayBeMissing: true })));
  }
  return listed.flat();
}

export function parseListing(listing: string): Entry[] {
  return listing.split('\n').flatMap((line) => {
    const [, type, size, modified, path] = ENTRY.exec(line) ?? [];
    return type ? [{ path, isFolder: type === 'd', size: Number(size), modified: Date.parse(modified) }] : [];
  });
}

/** The time of each file, to the millisecond. `-ls` gives only the minute. */
export async function modifiedTimesOf(paths: readonly string[], signal?: AbortSignal): Promise<number[]> {
  const printed: string[] = [];
  for (const batch of inBatches(paths.map(literal))) printed.push(await fsShell(['-stat', '%Y', ...batch], { signal }));
  const times = printed.flatMap((text) => text.match(/^\d+$/gm) ?? []).map(Number);
  if (times.length === paths.length) return times;
  throw new Failure(`hadoop fs -stat gave ${times.length} times for ${paths.length} files, such as ${paths[0]}.`);
}

/** As `Storage.entries`. Sniffing asks about each folder of the inputs, which `expand` has only just listed. */
export async function namesIn(folder: string): Promise<string[] | undefined> {
  const known = listedFolders.get(tidy(folder));
  if (known && Date.now() - known.at < REMEMBERED_MS) return [...known.names];
  return (await entriesIn(folder))?.map(({ path }) => lastName(path));
}

/** Files may change once they have been sniffed, so what was learnt of them must not be served again. */
export function forgetListings(): void {
  listedFolders.clear();
  forgetHeads();
}

/** What a folder holds now, or undefined if nothing is at that path. A file holds nothing. */
export async function entriesIn(folder: string): Promise<Entry[] | undefined> {
  const usual = fsCall(['-ls', literal(folder)], { mayBeMissing: true }).then(({ stdout, isMissing }) =>
    isMissing ? undefined : parseListing(stdout),
  );
  const listed = await despiteColons(usual, (session) => listInSession(session, folder, 1));
  // A folder in an object store is only what is in it.
  if (!listed || (listed.length === 0 && isObjectStore(folder))) return undefined;
  // Listing a file gives the file itself, which is not an entry.
  return listed.filter(({ path }) => pathPart(path) !== pathPart(tidy(folder)));
}

/** As `Storage.expand`. */
export async function expand(patterns: readonly string[]): Promise<StoredFile[][]> {
  const tidied = patterns.map(tidy);
  // A name that exists is never taken for a glob, so all are first tried as names, one call for each file system.
  const named = new Map<string, Entry[]>();
  for (const root of new Set(tidied.map(rootOf))) {
    named.set(root, await allUnder([...new Set(tidied.filter((each) => rootOf(each) === root))], false));
  }
  const expanded: StoredFile[][] = [];
  for (const pattern of tidied) {
    const exact = (named.get(rootOf(pattern)) ?? []).filter(({ path }) => isUnder(path, pattern));
    const isGlob = exact.length === 0 && hasGlob(pattern);
    const listed = isGlob ? await allUnder([pattern], true) : exact;
    rememberFolders(listed, pattern);
    const files = visibleFiles(listed, pattern, isGlob);
    if (files.length === 0) throw new Failure(await whyNothing(pattern, isGlob));
    expanded.push(files);
  }
  expectReads(expanded.flat());
  return expanded;
}

/** As Hadoop will print it: no doubled or final slash, and no dots. */
export function tidy(path: string): string {
  return rootOf(path) + posix.normalize(pathPart(path) || '/').replace(/(.)\/$/, '$1');
}

function visibleFiles(entries: Entry[], pattern: string, isGlob: boolean): StoredFile[] {
  const spelled = namesOf(pattern);
  // A hidden name counts only where the user spelled it out, and never where a wildcard matched it.
  const isSkipped = (name: string, depth: number): boolean =>
    isHidden(name) && (depth >= spelled.length || (isGlob && !spelled.includes(name)));
  const files = entries.filter(({ path, isFolder }) => !isFolder && !namesOf(path).some(isSkipped));
  const byPath = new Map(files.map((file) => [rootOf(pattern) + pathPart(file.path), file]));
  return [...byPath]
    .map(([path, { size, modified }]) => ({ path, name: path, size, modified }))
    .sort((a, b) => compareText(a.path, b.path));
}

/** What is in a folder under names that start with `prefix`. It is for tidying, so a colon only makes it find less. */
export async function startingWith(folder: string, prefix: string): Promise<string[]> {
  const found = await despiteColons(list(['-d'], [`${literal(folder + prefix)}*`]), (session) =>
    listInSession(session, folder, 1),
  ).catch((error: unknown) => (isAboutColon(messageOf(error)) ? [] : Promise.reject(error as Error)));
  return found?.map(({ path }) => path).filter((path) => lastName(path).startsWith(prefix)) ?? [];
}

function allUnder(patterns: readonly string[], areGlobs: boolean): Promise<Entry[]> {
  return despiteColons(list(['-R'], areGlobs ? patterns : patterns.map(literal)), async (session) => {
    const found: Entry[][] = [];
    for (const pattern of patterns) {
      const top = areGlobs ? rootOf(pattern) + pathPart(pattern).replace(/[^/]*[*?[{\\].*/s, '') : pattern;
      const files = (await listInSession(session, top, ANY_DEPTH)) ?? [];
      found.push(areGlobs ? await matching(files, pattern) : files);
    }
    return found.flat();
  });
}

/** `hadoop fs` gives up on a whole folder at a name with a colon, which the session can list for itself. */
async function despiteColons<T>(usual: Promise<T>, instead: (session: Session) => Promise<T>): Promise<T> {
  try {
    return await usual;
  } catch (error) {
    const session = isAboutColon(messageOf(error)) && (await fsSession());
    if (!session) throw error;
    return instead(session);
  }
}

/** Undefined if nothing is at that path. Only the folders at the last depth are given. */
async function listInSession(session: Session, top: string, depth: number): Promise<Entry[] | undefined> {
  const { succeeded, stdout, stderr } = await session.ask(['list', top, `${depth}`]);
  if (!succeeded && /No such file|does not exist/.test(stderr)) return undefined;
  if (!succeeded) throw fsFailure(stderr);
  return [...stdout.toString().matchAll(/([-d]) (\d+) (\d+) ([^\0]*)\0/g)].map(([, type, size, modified, path]) => ({
    path,
    isFolder: type === 'd',
    size: Number(size),
    modified: Number(modified),
  }));
}

/** A folder that a pattern matches was listed whole, as was each one below it. */
function rememberFolders(listed: readonly Entry[], pattern: string): void {
  // Braces may hold slashes, so their matches have no one depth.
  if (pattern.includes('{')) return;
  const folders = new Map<string, Set<string>>();
  const top = namesOf(pattern).length;
  for (const names of listed.map(({ path }) => namesOf(path))) {
    for (let depth = top; depth < names.length; depth++) {
      const folder = `${rootOf(pattern)}/${names.slice(0, depth).join('/')}`;
      folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(names[depth]));
    }
  }
  for (const [folder, names] of folders) listedFolders.set(folder, { names, at: Date.now() });
}

/** The files that a glob matches, or that are in a folder which it matches. */
async function matching(files: Entry[], glob: string): Promise<Entry[]> {
  const { expandSlashedBraces, parseGlobName } = await import('../../hadoop/globs.ts');
  const choices = expandSlashedBraces(pathPart(glob)).map((choice) => namesOf(choice).map(parseGlobName));
  const fits = (name: string | undefined, wanted: RegExp | string): boolean =>
    name !== undefined && (typeof wanted === 'string' ? name === wanted : wanted.test(name));
  return files.filter(({ path }) => {
    const names = namesOf(path);
    return choices.some((choice) => choice.every((wanted, depth) => fits(names.at(depth), wanted)));
  });
}

function namesOf(path: string): string[] {
  return pathPart(path).split('/').filter(Boolean);
}

function isUnder(path: string, folder: string): boolean {
  return `${pathPart(path)}/`.startsWith(`${pathPart(folder).replace(/\/$/, '')}/`);
}

async function whyNothing(pattern: string, isGlob: boolean): Promise<string> {
  if (isGlob) return `no file matches ${pattern}. Check the pattern.`;
  if (hasColon(pattern) || (await list(['-d'], [literal(pattern)])).length === 0)
    return `there is no file ${pattern}. Check the path.`;
  return `the folder ${pattern} holds no input files. Names that start with _ or . are skipped.`;
}
