import { symlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { UsageError } from '../../base/errors.ts';
import { hadoopBin } from '../../storage/hadoop/installation.ts';
import { ownedName, sweep } from '../../storage/leftovers.ts';
import { localPath } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Run } from '../engine.ts';
import { stagingParent } from '../cluster/site.ts';
import type { Client } from './clients.ts';
import { isPlain } from './quoting.ts';

const LINK_PREFIX = 'mrpipe-link-';

/** The folder in which a job makes its own, or undefined if tasks run here and any local folder will do. */
export async function sharedFolder(
  given: string | undefined,
  { isLocal, program }: Client,
  signal?: AbortSignal,
): Promise<string | undefined> {
  if (given !== undefined) {
    if (isPlain(isRemote(given) ? given : resolve(localPath(given)))) return stagingParent(given);
    throw new UsageError(`--staging ${given} will not do for ${program}. Use only letters, digits and ./=+@_- in it.`);
  }
  const onCluster = isLocal || !hadoopBin() ? undefined : await stagingParent(undefined, signal);
  if (onCluster !== undefined || isLocal !== false) return onCluster;
  throw new UsageError(
    'the tasks will run on other machines. Add --staging with a folder that they and this machine can all ' +
      'read and write, such as hdfs:///tmp or a shared disk.',
  );
}

/** The run's scratch folder by a plain path, whatever TMPDIR is called. */
export function plainScratch(run: Run): string {
  if (isPlain(run.scratch)) return run.scratch;
  sweep('/tmp', LINK_PREFIX);
  const link = join('/tmp', ownedName(LINK_PREFIX));
  symlinkSync(run.scratch, link);
  run.defer(() => rm(link, { force: true }));
  return link;
}
