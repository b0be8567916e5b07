import type { Plan } from '../../job/plan.ts';
import { keepBuilt } from './cache.ts';
import { compileScripts } from './compile-scripts.ts';
import { jobFolderOf, readDefinition } from './definition.ts';

/** Compiles the job in a user's folder, which is only read. */
export async function loadUserJob(path: string): Promise<Pick<Plan, 'job' | 'scriptsFolder'>> {
  const folder = jobFolderOf(path);
  const job = await readDefinition(folder);
  return { job, scriptsFolder: keepBuilt(await compileScripts(job, folder)) };
}
