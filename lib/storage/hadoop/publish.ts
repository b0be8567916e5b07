import { Failure } from '../../base/errors.ts';
import { isAbandoned } from '../leftovers.ts';
import { fsShell, inBatches } from './fs-shell.ts';
import { list } from './listing.ts';
import { lastName, literal } from './paths.ts';

/** As `Storage.publish`. It also removes the drafts that killed runs left beside the target. */
export async function publish(draft: string, target: string, replace: boolean): Promise<void> {
  const draftName = lastName(draft);
  const parent = draft.slice(0, -draftName.length);
  const prefix = draftName.replace(/\w+-\d+-\w+$/, '');
  // The old folder moves into a draft's name, so that a later run removes it if this one is killed.
  const retired = draft.replace(/.$/, (last) => (last === '0' ? '1' : '0'));
  if (replace) await fsShell(['-mv', literal(target), literal(retired)]);
  try {
    await fsShell(['-mv', literal(draft), literal(target)]);
  } catch (error) {
    if (replace) await fsShell(['-mv', literal(retired), literal(target)]).catch(() => {});
    throw error;
  }

  // Where the target exists by now, `-mv` has put the draft inside it.
  const nested = `${target}/${draftName}`;
  const found = (await list(['-d'], [literal(nested), `${literal(parent + prefix)}*`])).map(({ path }) => path);
  const lostRace = found.some((path) => lastName(path) === draftName);
  const abandoned = found.filter((path) => isAbandoned(lastName(path), prefix));
  await remove([...abandoned, ...(replace ? [retired] : []), ...(lostRace ? [nested] : [])]);
  if (lostRace)
    throw new Failure(`${target} appeared while this job ran, and was left as it is. Choose another --output.`);
}

export async function remove(paths: readonly string[]): Promise<void> {
  for (const batch of inBatches(paths.map(literal))) await fsShell(['-rm', '-r', '-f', '-skipTrash', ...batch]);
}
