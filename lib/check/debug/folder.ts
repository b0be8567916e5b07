import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describeError, Failure } from '../../base/errors.ts';
import { isTaken, statsOf } from '../../base/files.ts';
import { ownedName, retiredName, sweep } from '../../storage/leftovers.ts';

export const INPUT_FILE = 'input';
export const SCRIPT_FILE = 'run.sh';
const TASK_FILE = 'task.json';
const WRITER = 'mrpipe debug';
const FORMAT_VERSION = 1;
const DRAFT_PREFIX = '.mrpipe-debug-draft-';

interface TaskFile<Task = unknown> {
  writtenBy: string;
  formatVersion: number;
  /** All that was written beside this file, so that anything else is known to be the user's. */
  entries: string[];
  task: Task;
}

/** Refuses a folder that `debug` may not or cannot write. `flag` is the option that names another. */
export function checkFolder(path: string, name: string, flag: string): void {
  const other = `name another folder with ${flag}`;
  if (name === '') throw new Failure(`${flag} needs the name of a folder.`, 2);
  if (isTaken(path)) {
    if (!taskFileIn(path)) throw new Failure(`${name} exists, and debug did not write it. Move it, or ${other}.`, 2);
    const added = addedTo(path);
    if (added) throw new Failure(`${name} holds ${added}, which debug did not write. Move that out, or ${other}.`, 2);
  }
  let parent = dirname(resolve(path));
  while (!isTaken(parent)) parent = dirname(parent);
  try {
    accessSync(`${parent}/.`, constants.W_OK);
  } catch (error) {
    throw new Failure(`cannot write ${name}: ${describeError(error)}`, 2);
  }
}

/** Makes the folder appear whole, in place of any that `check` allows. `fill` writes its files, and gives the task. */
export async function writeDebugFolder(
  path: string,
  check: () => void,
  fill: (draft: string) => Promise<unknown>,
): Promise<void> {
  const draft = join(dirname(path), ownedName(DRAFT_PREFIX));
  sweep(dirname(path), DRAFT_PREFIX);
  mkdirSync(draft, { recursive: true });
  try {
    const task = await fill(draft);
    const file: TaskFile = { writtenBy: WRITER, formatVersion: FORMAT_VERSION, entries: entriesIn(draft), task };
    // A job's variables may hold a password.
    writeFileSync(join(draft, TASK_FILE), `${JSON.stringify(file, null, 2)}\n`, { mode: 0o600 });
    // Someone may have written there during the search.
    check();
    if (isTaken(path)) renameSync(path, retiredName(draft));
    renameSync(draft, path);
  } finally {
    for (const each of [draft, retiredName(draft)]) rmSync(each, { recursive: true, force: true });
  }
}

/** What `fill` gave when the folder was written. */
export function taskIn<Task>(folder: string): Task {
  const file = taskFileIn(resolve(folder, '.'));
  if (!file) throw new Failure(`${folder} has no ${TASK_FILE} of debug's. Run mrpipe debug on the job again.`);
  if (file.formatVersion > FORMAT_VERSION) throw new Failure(`a later mrpipe wrote ${folder}. Use that one.`);
  return file.task as Task;
}

function taskFileIn(folder: string): TaskFile | undefined {
  try {
    const file = JSON.parse(readFileSync(join(folder, TASK_FILE), 'utf8')) as TaskFile;
    return lstatSync(folder).isDirectory() && file.writtenBy === WRITER ? file : undefined;
  } catch {
    return undefined;
  }
}

/** A sandbox puts the folders of its later failures inside that of its first, and those are ours too. */
function addedTo(folder: string): string | undefined {
  const written = new Set([TASK_FILE, ...(taskFileIn(folder)?.entries ?? [])]);
  const isLater = (name: string): boolean => /^\d+$/.test(name) && taskFileIn(join(folder, name)) !== undefined;
  const later = readdirSync(folder).filter(isLater);
  const added = entriesIn(folder).filter((entry) => !written.has(entry) && !later.includes(entry.split('/')[0]));
  const inLater = later.flatMap((name) => [addedTo(join(folder, name)) ?? []].flat().map((each) => join(name, each)));
  return [...added, ...inLater].at(0);
}

function entriesIn(folder: string, within: string = ''): string[] {
  return readdirSync(join(folder, within)).flatMap((name) => {
    const entry = join(within, name);
    return statsOf(join(folder, entry), lstatSync)?.isDirectory() ? [entry, ...entriesIn(folder, entry)] : [entry];
  });
}
