import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { Job } from '../../job/job.ts';
import type { LoadedJob } from '../request.ts';
import { bundle } from './bundle.ts';
import { keepBuilt } from './cache.ts';
import { readDefinition } from './definition.ts';
import { jobFolderOf } from './job-path.ts';

/** Compiles the job in a user's folder, which is only read. */
export async function loadUserJob(path: string): Promise<LoadedJob> {
  const folder = jobFolderOf(path);
  const job = await readDefinition(folder);
  return { job, scriptsFolder: keepBuilt(await compileScripts(job, folder)) };
}

const SCRIPT_NAME = /^\w[\w.-]*(\/\w[\w.-]*)*$/;
// The bundler leaves this function out unless mapper() or reducer() is used.
const RUNS_A_SCRIPT = /^function runScript\d*\(/m;

/** Each script that a job's steps name, as one standalone file: its name → its code. */
export async function compileScripts(job: Job, folder: string): Promise<Map<string, string>> {
  const named = job.steps.flatMap(({ mapper, combiner, reducer }) => [mapper, combiner, reducer]);
  const names = [...new Set(named.filter((name) => name !== undefined))];
  const sources = names.map((name) => sourceOf(name, folder));
  const bundles = await bundle(folder, sources, 'script');
  for (const { source, code, includes } of bundles) {
    const other = sources.find((each) => each !== source && includes(each));
    if (other) {
      throw new Failure(
        `${join(folder, source)} imports ${other}, so both scripts would run in one process. ` +
          'Move what they share to a file of its own, or use `import type`.',
      );
    }
    if (!RUNS_A_SCRIPT.test(code)) {
      throw new Failure(
        `${join(folder, source)} calls neither mapper() nor reducer() of mrpipe, so it would write nothing.`,
      );
    }
  }
  return new Map(bundles.map(({ code }, index) => [`${names[index]}.cjs`, code]));
}

function sourceOf(name: string, folder: string): string {
  const definition = join(folder, 'job.ts');
  if (typeof name !== 'string' || !SCRIPT_NAME.test(name) || /\.[cm]?[jt]s$/.test(name)) {
    throw new Failure(
      `${definition} names the script ${typeof name === 'string' ? `"${name}"` : 'by something that is not text'}. ` +
        "Give its path within the job's folder, with no extension, such as 'mapper' or 'steps/count'.",
    );
  }
  const source = [`${name}.ts`, `${name}.js`].find((file) => existsSync(join(folder, file)));
  if (source) return source;
  throw new Failure(`${definition} names the script "${name}", but there is no ${join(folder, name)}.ts.`);
}
