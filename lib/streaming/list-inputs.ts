import { accessSync, constants, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { describeError, Failure } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { expandSlashedBraces, parseGlobName, splitPathList } from '../hadoop/globs.ts';
import { flagOf, type Properties } from '../hadoop/properties.ts';
import { isHidden } from '../protocol/folder-format.ts';
import type { StoredFile } from '../storage/storage.ts';
import { badUsage, localPathOf, SUBMIT_FAILED } from './command-line.ts';

const RECURSIVE = 'mapreduce.input.fileinputformat.input.dir.recursive';
const IGNORE_SUBFOLDERS = 'mapreduce.input.fileinputformat.input.dir.nonrecursive.ignore.subdirs';

/** The files that the `-input` values stand for, as Hadoop lists them. One that is named twice is there twice. */
export function listInputs(values: readonly string[], properties: Properties): StoredFile[] {
  const filesOf = (path: string, isNamed: boolean): StoredFile[] => {
    const stats = statSync(path);
    accessSync(path, constants.R_OK);
    if (stats.isFile()) return [{ path, name: nameOf(path), size: stats.size, modified: stats.mtimeMs }];
    if (!stats.isDirectory()) throw refusal(`the input ${nameOf(path)} is not a regular file. Save it to one first.`);
    if (isNamed || flagOf(properties, RECURSIVE, false)) {
      return childrenOf(path)
        .filter(isVisible)
        .flatMap((child) => filesOf(child, false));
    }
    if (flagOf(properties, IGNORE_SUBFOLDERS, false)) return [];
    throw refusal(`Not a file: ${nameOf(path)}. To read folders within an input, add -D ${RECURSIVE}=true.`);
  };
  try {
    return values
      .flatMap(splitPathList)
      .flatMap(matchesOf)
      .flatMap((path) => filesOf(path, true));
  } catch (error) {
    throw error instanceof Failure ? error : refusal(`cannot read an input: ${describeError(error)}`);
  }
}

function matchesOf(pattern: string): string[] {
  if (pattern === '') throw badUsage('-input holds an empty path.');
  // A relative pattern is not resolved, since the current folder's name may hold wildcard characters.
  const glob = /^[a-z][a-z0-9+.-]+:\//i.test(pattern) ? localPathOf(pattern, '-input') : pattern;
  const matches = expandSlashedBraces(glob).flatMap((each) =>
    each
      .split('/')
      .map(parseGlobName)
      .reduce(
        (parents, name) => parents.flatMap((parent) => matching(parent, name)),
        [isAbsolute(each) ? '/' : process.cwd()],
      ),
  );
  if (matches.some(isVisible)) return matches.filter(isVisible);
  const hint =
    matches.length > 0
      ? ' Hadoop hides names that start with _ or a dot.'
      : nearest(pattern, childrenOf(dirname(pattern))) || ' Check the path.';
  throw refusal(`the input ${pattern} ${/[*?[{]/.test(pattern) ? 'matches no file' : 'does not exist'}.${hint}`);
}

function matching(parent: string, name: RegExp | string): string[] {
  if (typeof name !== 'string') return childrenOf(parent).filter((child) => name.test(basename(child)));
  return statsOf(parent)?.isDirectory() && statSync(join(parent, name), { throwIfNoEntry: false })
    ? [join(parent, name)]
    : [];
}

function childrenOf(folder: string): string[] {
  return (statsOf(folder)?.isDirectory() ? readdirSync(folder) : []).sort().map((name) => join(folder, name));
}

/** Undefined for a path that is missing or cannot be reached. */
export function statsOf(path: string, stat: (path: string) => Stats = statSync): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}

function isVisible(path: string): boolean {
  return !isHidden(basename(path));
}

function nameOf(path: string): string {
  const near = relative('.', path);
  return near.startsWith('..') ? path : near;
}

function refusal(message: string): Failure {
  return new Failure(message, SUBMIT_FAILED);
}
