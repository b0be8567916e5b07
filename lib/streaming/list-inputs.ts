import { accessSync, constants, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { describeError, Failure } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { quoteWord } from '../base/shell.ts';
import { readsOnlySequences } from '../hadoop/formats.ts';
import { splitPathList } from '../hadoop/globs.ts';
import { flagOf, type Properties } from '../hadoop/properties.ts';
import { isHidden } from '../protocol/folder-format.ts';
import type { StoredFile } from '../storage/storage.ts';
import { badUsage } from './command-line.ts';
import { type FileSystems, type Location, parseAddress, refusal } from './file-systems.ts';

const RECURSIVE = 'mapreduce.input.fileinputformat.input.dir.recursive';
const GLOB = /[*?[{]/;
const IGNORE_SUBFOLDERS = 'mapreduce.input.fileinputformat.input.dir.nonrecursive.ignore.subdirs';

/** `path` is on the disk, and `address` is what Hadoop calls the file. */
export type InputFile = StoredFile & { address: string };

/** The files that the `-input` values stand for, as Hadoop lists them. One that is named twice is there twice. */
export function listInputs(values: readonly string[], properties: Properties, fileSystems: FileSystems): InputFile[] {
  const filesOf = (location: Location, isNamed: boolean): InputFile[] => {
    const { disk: path, address } = location;
    const name = nameOf(location);
    const stats = statSync(path);
    accessSync(path, constants.R_OK);
    if (stats.isFile()) return [{ path, name, address, size: stats.size, modified: stats.mtimeMs }];
    if (!stats.isDirectory()) throw refusal(`the input ${name} is not a regular file. Save it to one first.`);
    if (isNamed || flagOf(properties, RECURSIVE, false)) {
      return location
        .children()
        .filter(isVisible)
        .flatMap((child) => filesOf(child, false));
    }
    // To these formats a folder is a MapFile, whose records are in its file named data.
    if (readsOnlySequences(properties) && location.to('data').stats()?.isFile())
      return filesOf(location.to('data'), false);
    if (flagOf(properties, IGNORE_SUBFOLDERS, false)) return [];
    throw refusal(`Not a file: ${name}. To read folders within an input, add -D ${RECURSIVE}=true.`);
  };
  try {
    return values
      .flatMap(splitPathList)
      .flatMap((pattern) => matchesOf(pattern, fileSystems))
      .flatMap((location) => filesOf(location, true));
  } catch (error) {
    throw error instanceof Failure ? error : refusal(`cannot read an input: ${describeError(error)}`);
  }
}

function matchesOf(pattern: string, fileSystems: FileSystems): Location[] {
  if (pattern === '') throw badUsage('-input holds an empty path.');
  const matches = fileSystems.glob(pattern);
  if (matches.some(isVisible)) return matches.filter(isVisible);
  const hint = matches.length > 0 ? ' Hadoop hides names that start with _ or a dot.' : hintFor(pattern, fileSystems);
  const isGlob = GLOB.test(pattern);
  const location = fileSystems.locate(pattern);
  if (location.isLocal) throw refusal(`the input ${pattern} ${isGlob ? 'matches no file' : 'does not exist'}.${hint}`);
  // Scripts and mrjob look for Hadoop's own words.
  const { address } = location;
  throw refusal(
    `${isGlob ? `Input Pattern ${address} matches 0 files` : `Input path does not exist: ${address}`}.${hint}`,
  );
}

function hintFor(pattern: string, fileSystems: FileSystems): string {
  const location = fileSystems.locate(pattern);
  const folder = parentOf(location);
  if (GLOB.test(folder.path)) return ' Check the path.';
  if (!GLOB.test(location.name)) {
    const { path } = parseAddress(pattern);
    return (
      uploadHint(pattern, [path, basename(path)], location, fileSystems) ||
      nearestTo(pattern, location) ||
      ' Check the path.'
    );
  }
  const folderName = dirname(pattern);
  if (folder.stats()?.isDirectory()) {
    return ` The folder ${folderName} ${folder.children().length === 0 ? 'is empty' : 'has no file of such a name'}.`;
  }
  // -put takes no pattern, so the cure is to upload the folder, if the pattern matches in a local one of that path.
  const { path } = parseAddress(pattern);
  const sources = fileSystems.local.glob(path).length > 0 ? [dirname(path)] : [];
  return (
    uploadHint(folderName, sources, folder, fileSystems) ||
    ` There is no folder ${folderName}.${nearestTo(folderName, folder)}`
  );
}

/** How to put the first of some local paths that exists in the place of what is missing, or ''. */
function uploadHint(given: string, sources: string[], missing: Location, { local }: FileSystems): string {
  const source = sources.find((each) => basename(each) === missing.name && local.locate(each).stats());
  if (missing.isLocal || !source) return '';
  const folder = parentOf(missing);
  const target = quoteWord(folder.fileSystem.scheme === 'hdfs' ? folder.path : folder.address);
  const prepare = folder.stats() ? '' : `hadoop fs -mkdir -p ${target} && `;
  const other = source === given ? ', or run the sandbox with --local' : '';
  return ` ${source} is on the local disk only. Upload it first, with ${prepare}hadoop fs -put ${quoteWord(source)} ${target}${other}.`;
}

function parentOf(location: Location): Location {
  return location.path === '/' ? location : location.to('..');
}

function nearestTo(pattern: string, location: Location): string {
  const siblings = location.path === '/' ? [] : location.to('..').children();
  const choices = siblings.map(({ name }) => join(dirname(pattern), name));
  return nearest(pattern, choices);
}

function isVisible({ name }: Location): boolean {
  return !isHidden(name);
}

function nameOf({ isLocal, path, address }: Location): string {
  if (!isLocal) return address;
  const near = relative('.', path);
  return near.startsWith('..') ? path : near;
}
