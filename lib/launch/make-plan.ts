import type { Engine, Run } from '../engines/engine.ts';
import { sniff } from '../input/sniff.ts';
import type { InputFile, Plan } from '../job/plan.ts';
import { UsageError } from '../base/errors.ts';
import { isRemote } from '../storage/storage.ts';
import { expandInputs } from '../job/input-files.ts';
import type { Request } from './request.ts';

// Sniffing a file on a cluster is mostly waiting.
const SNIFFS_AT_ONCE = 4;

/** Finds and sniffs the inputs, so that a file which cannot be read is refused before any task starts. */
export async function makePlan(request: Request, engine: Engine, run?: Run): Promise<Plan> {
  const { job, scriptsFolder, options, values, budget, overrides, splitSize } = request;
  const remote = request.inputs.find(({ pattern }) => isRemote(pattern))?.pattern;
  if (remote && ['local', 'pipe'].includes(request.engine)) {
    throw new UsageError(
      `the ${request.engine} engine reads local files only, and ${remote} is none. Add --engine hadoop.`,
    );
  }
  const withLayout = async (file: InputFile): Promise<InputFile> => {
    const input = job.inputs[file.dataset];
    return input === 'lines' ? file : { ...file, layout: await sniff(file, input, overrides) };
  };
  const found = await expandInputs(job, request.inputs, run);
  const files: InputFile[] = [];
  while (files.length < found.length) {
    run?.signal.throwIfAborted();
    run?.progress.update('sniffing the inputs', files.length / found.length);
    files.push(...(await Promise.all(found.slice(files.length, files.length + SNIFFS_AT_ONCE).map(withLayout))));
  }
  const bytes = files.reduce((total, { size }) => total + size, 0);
  const reducers = request.reducers ?? engine.defaultReducers(bytes, job.heavy ?? false);
  return { job, scriptsFolder, options, values, budget, overrides, files, reducers, splitSize };
}
