import { join } from 'node:path';
import type { Run } from '../engines/engine.ts';
import { loadEngine } from '../engines/engines.ts';
import { writeFolder } from '../storage/write-folder.ts';
import { makePlan } from './make-plan.ts';
import type { Request } from './request.ts';
import { type Finished, runPlan } from './run-plan.ts';

/** Runs a job, and publishes its result as a folder. All that it has to say goes to `run.progress`. */
export async function launch(request: Request, run: Run): Promise<Finished & { folder: string }> {
  const engine = await loadEngine(request.engine, request.settings);
  const plan = await makePlan(request, engine, run);
  const { output, overwrite } = request;
  const folder = output ?? join(run.scratch, 'result');
  const fill = (draft: string): Promise<Finished> => runPlan(plan, engine, run, draft);
  const rules = { overwrite, inputs: plan.files.map(({ path }) => path) };
  return { ...(await (output === undefined ? fill(folder) : writeFolder(output, rules, fill))), folder };
}
