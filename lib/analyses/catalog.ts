import { join } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { packageRoot } from '../base/package-root.ts';
import type { Dataset } from '../input/dataset.ts';
import type { Job } from '../job/job.ts';
import type { LoadedJob, LoadSettings } from '../launch/request.ts';
import { isJobPath } from '../launch/user-jobs/job-path.ts';
import type { Recipe } from '../results/charts/chart.ts';
import type { Manifest } from '../results/manifest.ts';
import type { Generator } from './family.ts';
import { family as reviews } from './reviews/index.ts';
import { family as series } from './series/index.ts';
import { family as stocks } from './stocks/index.ts';
import { family as taxi } from './taxi/index.ts';

const FAMILIES = [stocks, reviews, taxi, series];

export const JOBS: readonly Job[] = FAMILIES.flatMap(({ jobs }) => jobs);
export const DATASETS: readonly Dataset[] = FAMILIES.flatMap(({ datasets }) => datasets);

/** What follows `mrpipe run` in a message that shows how to call it. */
export const EXAMPLE_RUN = 'stocks/top-growth prices.csv';

/** A built-in job by its name, or a user's own by its path. */
export async function findJob(
  name: string,
  say: (message: string) => void,
  settings?: LoadSettings,
): Promise<LoadedJob> {
  const job = JOBS.find((each) => each.name === name);
  if (job) return { job, build: () => Promise.resolve({ job, scriptsFolder: join(packageRoot, 'dist') }) };
  if (isJobPath(name)) return (await import('../launch/user-jobs/load.ts')).loadUserJob(name, say, settings);
  const names = JOBS.map((each) => each.name);
  throw new UsageError(`there is no job "${name}".${nearest(name, names)} mrpipe list shows them all.`);
}

/** How to chart a result: as its family says, or else by the types of its columns. */
export async function recipeFor(manifest: Manifest): Promise<Recipe> {
  const family = FAMILIES.find(({ jobs }) => jobs.some(({ name }) => name === manifest.job));
  const [recipe, needs = ''] = (await family?.recipes())?.[manifest.job] ?? [];
  const hasColumns = needs.split(' ').every((needed) => manifest.columns.some(({ name }) => name === needed));
  return recipe && hasColumns ? recipe : (await import('../results/charts/any-job.ts')).recipeByColumns(manifest);
}

export async function loadGenerators(): Promise<Map<string, Generator>> {
  const loaded = await Promise.all(FAMILIES.map((family) => family.generators()));
  return new Map(loaded.flatMap((generators) => Object.entries(generators)));
}
