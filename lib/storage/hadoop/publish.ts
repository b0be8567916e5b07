import { Failure } from '../../base/errors.ts';
import { MANIFEST_FILE, SUCCESS_FILE } from '../../protocol/folder-format.ts';
import { isAbandoned, retiredName } from '../leftovers.ts';
import { fsShell, inBatches } from './fs-shell.ts';
import { entriesIn, forgetListings, list, startingWith } from './listing.ts';
import { isObjectStore, lastName, literal } from './paths.ts';

/** Folders, each with the prefix of the names in it that killed runs may have left. */
const unswept = new Map<string, string>();

/** Has the next `publish` sweep one more folder, in the listing that it makes anyway. That saves a JVM. */
export function sweepOnPublishing(folder: string, prefix: string): void {
  unswept.set(folder, prefix);
}

/** As `Storage.publish`. It also removes the drafts that killed runs left beside the target. */
export async function publish(draft: string, target: string, replace: boolean): Promise<void> {
  forgetListings();
  const draftName = lastName(draft);
  const parent = draft.slice(0, -draftName.length);
  const prefix = draftName.replace(/\w+-\d+-\w+$/, '');
  if (isObjectStore(target)) {
    await moveFiles(draft, target, replace);
    const abandoned = (await startingWith(parent, prefix)).filter((path) => isAbandoned(lastName(path), prefix));
    return remove([...abandoned, draft]);
  }
  const retired = await renameFolder(draft, target, replace);

  // Where the target exists by now, `-mv` has put the draft inside it.
  const nested = `${target}/${draftName}`;
  const swept = [[parent, prefix], ...unswept];
  unswept.clear();
  const globs = swept.map(([folder, start]) => `${literal(folder + start)}*`);
  const found = (await list(['-d'], [literal(nested), ...globs])).map(({ path }) => path);
  const lostRace = found.some((path) => lastName(path) === draftName);
  const abandoned = found.filter((path) => swept.some(([, start]) => isAbandoned(lastName(path), start)));
  await remove([...abandoned, ...retired, ...(lostRace ? [nested] : [])]);
  if (lostRace) throw appeared(target);
}

export async function remove(paths: readonly string[]): Promise<void> {
  await removeMatches(paths.map(literal));
}

export async function removeMatches(globs: readonly string[]): Promise<void> {
  for (const batch of inBatches(globs)) await fsShell(['-rm', '-r', '-f', '-skipTrash', ...batch]);
}

/** Returns what is left to remove. */
async function renameFolder(draft: string, target: string, replace: boolean): Promise<string[]> {
  const retired = retiredName(draft);
  if (replace) await fsShell(['-mv', literal(target), literal(retired)]);
  try {
    await fsShell(['-mv', literal(draft), literal(target)]);
  } catch (error) {
    if (replace) await fsShell(['-mv', literal(retired), literal(target)]).catch(() => {});
    throw error;
  }
  return replace ? [retired] : [];
}

/**
 * An object store would copy a folder's files in name order, `_SUCCESS` before the parts. Here `_SUCCESS` is the first
 * to go and the last to come. The manifest is the reverse, so `--overwrite` knows whatever a killed run leaves.
 */
async function moveFiles(draft: string, target: string, replace: boolean): Promise<void> {
  const rank = (path: string): number =>
    lastName(path) === MANIFEST_FILE ? 0 : lastName(path) === SUCCESS_FILE ? 2 : 1;
  // Tasks write their parts in folders of their own.
  const files = (await list(['-R'], [literal(draft)])).filter(({ isFolder }) => !isFolder).map(({ path }) => path);
  if (new Set(files.map(lastName)).size < files.length)
    throw new Failure(`a task that Hadoop had given up wrote to ${draft} after its job ended. Run the job again.`);
  const old = await entriesIn(target);
  if (old && !replace) throw appeared(target);
  // `hadoop fs` goes on after a path fails, so each marker has a call of its own.
  const stages = (paths: string[]): string[][] =>
    [0, 1, 2].map((stage) => paths.filter((path) => rank(path) === stage));
  for (const stage of stages(old?.map(({ path }) => path) ?? []).reverse()) await remove(stage);
  await fsShell(['-mkdir', '-p', literal(target)]);
  for (const batch of stages(files).flatMap((stage) => inBatches(stage.map(literal))))
    await fsShell(['-mv', ...batch, literal(target)]);
}

function appeared(target: string): Failure {
  return new Failure(`${target} appeared while this job ran, and was left as it is. Choose another --output.`);
}
