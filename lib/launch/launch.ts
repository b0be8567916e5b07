import { join, posix } from 'node:path';
import { Failure } from '../base/errors.ts';
import type { Engine, Run } from '../engines/engine.ts';
import { loadEngine } from '../engines/engines.ts';
import type { Plan } from '../job/plan.ts';
import { withoutCarriedValues } from '../protocol/user-variables.ts';
import { isRemote } from '../storage/storage.ts';
import { writeFolder } from '../storage/write-folder.ts';
import type { Checkpoint } from './checkpoint/checkpoint.ts';
import { checkpointHint } from './checkpoint/options.ts';
import { makePlan } from './make-plan.ts';
import type { Request } from './request.ts';
import { type Finished, runPlan } from './run-plan.ts';

/** Runs a job, and publishes its result as a folder. All that it has to say goes to `run.progress`. */
export async function launch(request: Request, run: Run): Promise<Finished & { folder: string }> {
  const engine = await loadEngine(request.engine, request.settings);
  const plan = await makePlan(request, engine, run).catch((error: unknown) =>
    Promise.reject(withHdfsHint(error, request)),
  );
  const kept = request.checkpoint?.folder;
  if (kept !== undefined) {
    const { withCheckpoint } = await import('./checkpoint/checkpoint.ts');
    return withCheckpoint(kept, { request, plan, engine, run }, (checkpoint, watched) =>
      publish(request, plan, engine, watched, checkpoint),
    );
  }
  let seconds = 0;
  return publish(request, plan, engine, { ...run, onStepEnd: (taken) => (seconds += taken) }).catch(
    (error: unknown) => {
      if (error instanceof Failure && request.checkpoint) error.message += checkpointHint(seconds);
      throw error;
    },
  );
}

async function publish(
  request: Request,
  plan: Plan,
  engine: Engine,
  run: Run,
  checkpoint?: Checkpoint,
): Promise<Finished & { folder: string }> {
  const { output, overwrite } = request;
  const folder = output ?? join(run.scratch, 'result');
  const fill = async (draft: string): Promise<Finished> => {
    const finished = await runPlan(plan, engine, run, draft, checkpoint).catch((error: unknown) => {
      if (error instanceof Failure) error.message = withoutCarriedValues(error.message);
      throw error;
    });
    await request.beforePublishing?.();
    return finished;
  };
  const rules = { overwrite, inputs: plan.files.map(({ path }) => path) };
  return { ...(await (output === undefined ? fill(folder) : writeFolder(output, rules, fill))), folder };
}

/** To Hadoop's own commands a path with no scheme is in HDFS, and to mrpipe it is on this machine. */
function withHdfsHint(error: unknown, { engine, inputs }: Request): Error {
  if (!(error instanceof Failure) || ['local', 'pipe'].includes(engine)) return error as Error;
  const isMissing = (path: string): boolean =>
    ['there is no file', 'no file matches'].some((words) => error.message.startsWith(`${words} ${path}.`));
  const missing = inputs.map(({ pattern }) => pattern).find((path) => !isRemote(path) && isMissing(path));
  if (missing === undefined) return error;
  const path = posix.resolve('/user', process.env.HADOOP_USER_NAME ?? process.env.USER ?? 'NAME', missing);
  return new Failure(`${error.message} A path with no scheme is on this machine: for HDFS, write hdfs://${path}.`);
}
