import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Job } from '../../job/job.ts';
import { describeError, Failure } from '../../base/errors.ts';
import { validateJob } from '../../job/validate.ts';
import { RESERVED_OPTIONS } from '../request.ts';
import { bundle, API } from './bundle.ts';
import { keepBuilt } from './cache.ts';
import { DEFINITION } from './job-path.ts';

export async function readDefinition(folder: string): Promise<Job> {
  const name = join(folder, DEFINITION);
  const [{ code }] = await bundle(folder, [DEFINITION], 'definition');
  const exported = await evaluate(code).catch((error: unknown) => {
    const ownFrames = describeError(error).replace(/\n +at .*\b(node:|file:\/\/).*/g, '');
    throw new Failure(`${name} failed as it was loaded:\n${ownFrames}`);
  });

  const jobs = 'default' in exported ? [exported.default] : [...new Set(Object.values(exported))].filter(hasSteps);
  if (jobs.length !== 1 || !hasSteps(jobs[0])) {
    throw new Failure(`${name} must export one job, with steps. Write: export default defineJob({ ... })`);
  }
  const fault = shapeFaultOf(jobs[0]);
  if (fault) throw new Failure(`the job in ${name} ${fault}.`);
  validateJob(jobs[0] as Job, RESERVED_OPTIONS);
  return jobs[0] as Job;
}

/** The definition runs inside the command, whose stdout is the result and whose stdin may be the input. */
async function evaluate(code: string): Promise<Record<string, unknown>> {
  // A stack trace looks for the source map in this file.
  const path = join(keepBuilt(new Map([['job.cjs', code]])), 'job.cjs');
  const api = { ...((await import(pathToFileURL(API).href)) as object), mapper: refuseScript, reducer: refuseScript };
  const scope = {
    module: { exports: {} },
    require: (name: string): unknown => (name === 'mrpipe' ? api : createRequire(path)(name)),
    console: new Console(process.stderr),
    __filename: path,
  };
  const run = compileFunction(code, Object.keys(scope), { filename: path }) as (...values: unknown[]) => void;
  run(...Object.values(scope));
  return scope.module.exports;
}

function refuseScript(): never {
  throw new Failure('it must not call mapper() or reducer(), nor import a file that does. Name scripts in its steps.');
}

function hasSteps(value: unknown): value is Partial<Job> {
  return Array.isArray((value as Partial<Job> | null | undefined)?.steps);
}

/** No type checker has seen a user's job, so what types would have caught is caught here. */
function shapeFaultOf(job: Partial<Job>): string | undefined {
  const kinds = { name: 'string', summary: 'string', inputs: 'object', options: 'object', columns: 'object' };
  const missing = Object.entries(kinds).find(
    ([key, kind]) => !job[key as keyof Job] || typeof job[key as keyof Job] !== kind,
  );
  if (missing) return `needs \`${missing[0]}\`, as ${missing[1] === 'string' ? 'text' : 'an object'}`;
  if (!Array.isArray(job.order)) return 'needs `order`, a list of the columns that order its result';
  if (!job.steps?.every((step) => typeof step?.name === 'string')) return 'has a step with no `name`';
  const input = Object.entries(job.inputs ?? {}).find(([, each]) => each !== 'lines' && !Array.isArray(each?.columns));
  return input && `has an input "${input[0]}" that is neither \`lines\` nor a dataset's select([...])`;
}
