import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { JOBS } from './catalog.ts';
import type { Plan } from '../job/plan.ts';
import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { packageRoot } from '../base/package-root.ts';

export type FoundJob = Pick<Plan, 'job' | 'scriptsFolder'>;

/** A built-in job by its name, or a user's own by the path of its folder. */
export async function findJob(name: string): Promise<FoundJob> {
  const job = JOBS.find((each) => each.name === name);
  if (job) return { job, scriptsFolder: join(packageRoot, 'dist') };
  if (/^\.{0,2}\/|^\.\.?$/.test(name) || existsSync(join(name, 'job.ts'))) {
    return (await import('../launch/user-jobs/load.ts')).loadUserJob(name);
  }
  const hint = nearest(
    name,
    JOBS.map((each) => each.name),
  );
  throw new UsageError(`there is no job "${name}".${hint} mrpipe list shows them all.`);
}
