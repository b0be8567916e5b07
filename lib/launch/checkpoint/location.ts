import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { isWithin } from '../../base/files.ts';
import type { Run } from '../../engines/engine.ts';
import type { Plan } from '../../job/plan.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { tidy } from '../../storage/hadoop/listing.ts';
import { hasColon, isObjectStore, pathPart, rootOf } from '../../storage/hadoop/paths.ts';
import { localPath } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Request } from '../request.ts';
import { remoteStore } from './remote-store.ts';
import { localStore, type Store } from './store.ts';

type Paths = Pick<Request, 'inputs' | 'output' | 'settings'>;

/** The store for the folder that the user named. It is removed in the end, so it must lie apart from the run's others. */
export function storeFor(folder: string, { inputs, output, settings }: Paths, { files }: Plan, run: Run): Store {
  const refuse = (fault: string): never => {
    throw new Failure(`the checkpoint ${folder} ${fault}. Choose another --checkpoint.`);
  };
  if (isRemote(folder) && hasColon(folder)) refuse('has a colon, which Hadoop cannot write');
  const own = comparable(folder);
  const held = files.find(({ path }) => isWithin(comparable(path), own));
  if (held) refuse(`holds the input ${held.name}`);
  if (output !== undefined && isWithin(comparable(output), own)) refuse(`holds the output ${output}`);
  if (output !== undefined && isWithin(own, comparable(output))) refuse(`is in the output ${output}`);
  if (settings.staging !== undefined && isWithin(comparable(settings.staging), own)) refuse('holds the staging folder');
  for (const { pattern } of inputs.filter(({ open }) => !open)) {
    const input = comparable(pattern);
    if (isWithin(own, input) && !own.slice(input.length).split('/').some(isHidden))
      refuse(`is in the input ${pattern}, so the next run would read it`);
  }
  return isRemote(folder) ? remoteStore(tidy(folder), run) : localStore(own, run);
}

// `hdfs:///a` and `hdfs://namenode/a` may be one place, so the host is left out. A bucket has only one name.
function comparable(path: string): string {
  if (!isRemote(path)) return withoutLinks(resolve(localPath(path)));
  return (isObjectStore(path) ? rootOf(path) : rootOf(path).replace(/:.*/, ':')) + pathPart(tidy(path));
}

function withoutLinks(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(withoutLinks(dirname(path)), basename(path));
}
