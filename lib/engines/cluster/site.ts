import { join, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { list, tidy } from '../../storage/hadoop/listing.ts';
import { encodedUri, hasGlob, lastName, literal, qualified } from '../../storage/hadoop/paths.ts';
import { remove } from '../../storage/hadoop/publish.ts';
import { isAbandoned, ownedName, sweep } from '../../storage/leftovers.ts';
import { localPath, localStorage } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Run } from '../engine.ts';
import type { Bundle, Site } from './bundle.ts';

const PREFIX = 'mrpipe-staged-';

/** Staged inputs and every step's output are for their owner's eyes only. */
export const PRIVATELY = ['-D', 'fs.permissions.umask-mode=077'];

/** The folder in which runs make their own, or undefined if Hadoop's file system is this machine's. */
export async function stagingParent(given: string | undefined, signal?: AbortSignal): Promise<string | undefined> {
  if (given !== undefined) {
    if (hasGlob(given) || given.includes(','))
      throw new Failure(`Hadoop would take ${given} for a pattern. Choose a --staging with a plainer name.`);
    return isRemote(given) ? tidy(given).replace(/\/$/, '') : resolve(localPath(given));
  }
  // This is the one command that names the default file system, and it also shows that it answers.
  const usage = await fsShell(['-df'], { signal });
  // Under viewfs it lists what is mounted instead.
  if (usage.includes('Mounted on')) return 'viewfs:///tmp';
  const root = /^([a-z][a-z0-9+.-]*:\S+)/m.exec(usage)?.[1] ?? '';
  return isRemote(root) ? `${root.replace(/\/+$/, '')}/tmp` : undefined;
}

export function siteUnder(parent: string | undefined, localFallback: string, name: string): Site {
  return { folder: `${parent ?? localFallback}/${name}`, tasksRunHere: parent === undefined };
}

export async function chooseSite(given: string | undefined, run: Run): Promise<Site> {
  return siteUnder(await stagingParent(given, run.signal), run.scratch, ownedName(PREFIX));
}

/** Puts the bundle in its folder, which goes when the run ends, with any that killed runs left. */
export async function stage(bundle: Bundle, { folder, tasksRunHere }: Site, run: Run): Promise<void> {
  const { signal } = run;
  const parent = folder.slice(0, folder.lastIndexOf('/') + 1);
  const laidOut = tasksRunHere ? folder : join(run.scratch, 'bundle');
  bundle.write(laidOut);

  if (!tasksRunHere) {
    const abandoned: string[] = [];
    if (isRemote(folder)) {
      run.defer(() => remove([folder, ...abandoned]));
      const found = (await list(['-d'], [parent, `${parent}${PREFIX}*`], signal)).map(({ path }) => path);
      abandoned.push(...found.filter((path) => isAbandoned(lastName(path), PREFIX)));
      if (found.length === 0) await fsShell(['-mkdir', '-p', parent], { signal });
    } else {
      run.defer(() => localStorage.remove(folder));
      sweep(parent, PREFIX);
      await fsShell(['-mkdir', '-p', qualified(parent)], { signal });
    }
    // On a shared disk, tasks may run as another user.
    const options = isRemote(folder) ? PRIVATELY : [];
    await hadoopClient().lend(laidOut, (lent) =>
      fsShell([...options, '-put', '-d', encodedUri(lent), qualified(folder)], { signal }),
    );
  }
  for (const [name, path] of bundle.copies) {
    await fsShell(['-cp', literal(path), qualified(`${folder}/${name}`)], { signal });
  }
}
