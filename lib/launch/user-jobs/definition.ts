import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { compileFunction } from 'node:vm';
import { describeError, Failure } from '../../base/errors.ts';
import { packageRoot } from '../../base/package-root.ts';
import { type Chain, isChain } from '../../chain/api/job.ts';
import type { Job } from '../../job/job.ts';
import { doubtsOf, validateJob, validateNames } from '../../job/validate.ts';
import { type LoadSettings, RESERVED_OPTIONS } from '../request.ts';
import { bundle, type Say } from './bundle.ts';
import { hashOf, keepBuilt } from './cache.ts';
import { JobEnvironment, withoutHolding } from './job-environment.ts';
import type { JobPath } from './job-path.ts';
import { Shipping } from './shipping.ts';
import { mapStackTraces } from './stack-traces.ts';

const COMMONJS_API = join(packageRoot, 'dist/api/index.cjs');

/** What a user's file exports. */
export type Definition = { variablesRead: () => string[]; shipping: Shipping } &
  /** `scriptApi` names all that its scripts can import from mrpipe. */
  (
    | { job: Job; scriptApi: string[] }
    /** `guard` runs code that may call the user's, and reports what that throws by the user's own lines. */
    | { chain: Chain; code: string; exportName: string; guard: <T>(action: () => T) => T; mapTraces: () => () => void }
  );

/** The job's code sees the `typed` variables of `--env`, unless that flag proves to be an option of its own. */
export async function readDefinition(
  jobPath: JobPath,
  say: Say,
  { typed = {}, loadApi }: LoadSettings = {},
): Promise<Definition> {
  const { folder, file, name } = jobPath;
  const shown = join(folder, file);
  const compiled = await bundle(folder, [file], 'definition', say);
  const [{ code }] = compiled.bundles;
  const shipping = new Shipping(folder);
  shipping.add(compiled);
  const api = (await loadApi?.()) ?? (createRequire(COMMONJS_API)(COMMONJS_API) as object);
  // A stack trace looks for the source map in this file.
  const path = join(keepBuilt(hashOf(code), new Map([['job.cjs', () => code]])), 'job.cjs');
  const environment = new JobEnvironment(typed);
  const variablesRead = (): string[] => environment.notInherited(code);
  const guard = <T>(action: () => T): T =>
    withOwnLines(path, shown, () => environment.within(() => withoutHolding(action)));
  const exported = guard(() => evaluate(code, path, api, shipping, say));

  const isJob = (value: unknown): value is Chain | Partial<Job> => isChain(value) || hasSteps(value);
  const names = 'default' in exported ? ['default'] : Object.keys(exported).filter((key) => isJob(exported[key]));
  const found = exported[names[0]];
  if (new Set(names.map((key) => exported[key])).size !== 1 || !isJob(found)) {
    throw new Failure(
      `${shown} must export one job, with steps or as a chain. Write: export default job(...), or defineJob({ ... })`,
    );
  }
  if (found.options?.env && Object.keys(typed).length > 0) return readDefinition(jobPath, say, { loadApi });
  if (isChain(found)) {
    validateNames({ ...found, name: found.name ?? name }, RESERVED_OPTIONS);
    return {
      chain: found,
      code,
      exportName: names[0],
      guard,
      variablesRead,
      shipping,
      mapTraces: () => mapTraces(path),
    };
  }
  const fault = shapeFaultOf(found);
  if (fault) throw new Failure(`the job in ${shown} ${fault}.`);
  validateJob(found as Job, RESERVED_OPTIONS);
  for (const doubt of doubtsOf(found as Job)) say(`mrpipe: warning: ${doubt}`);
  return { job: found as Job, variablesRead, shipping, scriptApi: Object.keys(api) };
}

/** The launcher may be part of a user's program, so this returns a function that takes the mapping away again. */
function mapTraces(bundlePath: string): () => void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace } = Error;
  mapStackTraces(bundlePath);
  return () => void (Error.prepareStackTrace = prepareStackTrace);
}

function withOwnLines<T>(bundlePath: string, shown: string, action: () => T): T {
  const restore = mapTraces(bundlePath);
  try {
    return action();
  } catch (error) {
    // The job's copy of the library may have a `Failure` class of its own.
    if (typeof (error as Partial<Failure> | null)?.exitCode === 'number') throw new Failure((error as Failure).message);
    const ownFrames = describeError(error).replace(/\n +at .*(\bnode:|file:\/\/|\/dist\/).*/g, '');
    throw new Failure(`${shown} failed as it was loaded:\n${ownFrames}`);
  } finally {
    restore();
  }
}

/** The definition runs inside the launcher, whose stdout is the result and whose stdin may be the input. */
function evaluate(code: string, path: string, library: object, shipping: Shipping, say: Say): Record<string, unknown> {
  const load = createRequire(path);
  const api = { ...library, dataFile: shipping.dataFile, mapper: refuseScript, reducer: refuseScript };
  const log = new Writable({
    write(chunk: Buffer, _encoding, done) {
      say(chunk.toString().replace(/\n$/, ''));
      done();
    },
  });
  const scope = {
    module: { exports: {} },
    require: (name: string): unknown => (name === 'mrpipe' ? api : load(name)),
    mrpipeLoad: shipping.load,
    console: new Console(log),
    // Under a test runner, the global of that name may be another object than ours.
    process,
    __filename: path,
  };
  const run = compileFunction(code, ['exports', ...Object.keys(scope)], { filename: path }) as (
    ...values: unknown[]
  ) => void;
  run(scope.module.exports, ...Object.values(scope));
  const { exports } = scope.module;
  return isChain(exports) || hasSteps(exports) ? { default: exports } : exports;
}

function refuseScript(): never {
  throw new Error('it must not call mapper() or reducer(), nor import a file that does. Name scripts in its steps.');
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
