import { posix } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { compareText } from '../../base/text.ts';
import type { StoredFile } from '../storage.ts';
import { fsShell, inBatches } from './fs-shell.ts';
import { hasGlob, literal, pathPart, rootOf } from './paths.ts';

export interface Entry {
  path: string;
  isFolder: boolean;
  size: number;
  modified: number;
}

// -rw-r--r--   3 ann domain users   1366 2026-01-31 12:00 hdfs://namenode/a b.csv
const ENTRY = /^([-dl])[-rwxtT]{9}\+?\s.*?\s(\d+) (\d{4}-\d\d-\d\d \d\d:\d\d) (.+)$/;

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

/** As `Storage.expand`. */
export async function expand(patterns: readonly string[]): Promise<StoredFile[][]> {
  const tidied = patterns.map(tidy);
  // A name that exists is never taken for a glob, so all are first tried as names, one call for each file system.
  const named = new Map<string, Entry[]>();
  for (const root of new Set(tidied.map(rootOf))) {
    named.set(root, await list(['-R'], [...new Set(tidied.filter((each) => rootOf(each) === root))].map(literal)));
  }
  const expanded: StoredFile[][] = [];
  for (const pattern of tidied) {
    const exact = (named.get(rootOf(pattern)) ?? []).filter(({ path }) => isUnder(path, pattern));
    const isGlob = exact.length === 0 && hasGlob(pattern);
    const files = visibleFiles(isGlob ? await list(['-R'], [pattern]) : exact, pattern, isGlob);
    if (files.length === 0) throw new Failure(await whyNothing(pattern, isGlob));
    expanded.push(files);
  }
  return expanded;
}

/** As Hadoop will print it: no doubled or final slash, and no dots. */
export function tidy(path: string): string {
  return rootOf(path) + posix.normalize(pathPart(path) || '/').replace(/(.)\/$/, '$1');
}

function isUnder(path: string, folder: string): boolean {
  return `${pathPart(path)}/`.startsWith(`${pathPart(folder).replace(/\/$/, '')}/`);
}

function visibleFiles(entries: Entry[], pattern: string, isGlob: boolean): StoredFile[] {
  const namesOf = (path: string): string[] => pathPart(path).split('/').filter(Boolean);
  // A hidden name counts only where the user spelled it out.
  const spelled = namesOf(pattern).length - (isGlob ? 1 : 0);
  const files = entries.filter(({ path, isFolder }) => !isFolder && !namesOf(path).slice(spelled).some(isHidden));
  const byPath = new Map(files.map((file) => [rootOf(pattern) + pathPart(file.path), file]));
  return [...byPath]
    .map(([path, { size, modified }]) => ({ path, name: path, size, modified }))
    .sort((a, b) => compareText(a.path, b.path));
}

async function whyNothing(pattern: string, isGlob: boolean): Promise<string> {
  if (isGlob) return `no file matches ${pattern}. Check the pattern.`;
  if ((await list(['-d'], [literal(pattern)])).length === 0) return `there is no file ${pattern}. Check the path.`;
  return `the folder ${pattern} holds no input files. Names that start with _ or . are skipped.`;
}
