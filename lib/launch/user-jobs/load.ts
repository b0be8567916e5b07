import type { LoadedJob } from '../request.ts';
import { keepBuilt } from './cache.ts';
import { compileScripts } from './compile-scripts.ts';
import { readDefinition } from './definition.ts';
import { jobFolderOf } from './job-path.ts';

/** Compiles the job in a user's folder, which is only read. */
export async function loadUserJob(path: string): Promise<LoadedJob> {
  const folder = jobFolderOf(path);
  const job = await readDefinition(folder);
  return { job, scriptsFolder: keepBuilt(await compileScripts(job, folder)) };
}
