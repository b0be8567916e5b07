import type { Engine, Run } from '../engines/engine.ts';
import { overridesFor } from '../input/columns/overrides.ts';
import { inputSniffer } from '../input/sniff.ts';
import type { InputFile, Plan } from '../job/plan.ts';
import { UsageError } from '../base/errors.ts';
import { someOf } from '../base/numbers.ts';
import { isRemote } from '../storage/storage.ts';
import { expandInputs } from '../job/input-files.ts';
import { withFolderShared } from '../job/input-folder.ts';
import type { Request } from './request.ts';

// Sniffing a file on a cluster is mostly waiting.
const SNIFFS_AT_ONCE = 4;

/** Finds and sniffs the inputs, so that a file which cannot be read is refused before any task starts. */
export async function makePlan(request: Request, engine: Engine, run?: Run): Promise<Plan> {
  const { job, scriptsFolder, options, values, budget, overrides, splitSize, planning } = request;
  const remote = request.inputs.find(({ pattern }) => isRemote(pattern))?.pattern;
  if (remote && ['local', 'pipe'].includes(request.engine)) {
    throw new UsageError(
      `the ${request.engine} engine reads local files only, and ${remote} is none. Add --engine hadoop.`,
    );
  }
  const sniffers = Object.fromEntries(
    Object.entries(job.inputs).map(([name, input]) => [
      name,
      inputSniffer(input, overridesFor(name, job.inputs, overrides)),
    ]),
  );
  const withLayout = async (file: InputFile): Promise<InputFile> => {
    const layout = await sniffers[file.dataset](file);
    if (layout.format === 'zip' && layout.leftOut.length > 0)
      run?.progress.say(`Left out of ${file.name}, as no data: ${someOf(layout.leftOut, 5)}.`);
    return { ...file, layout };
  };
  const found = await expandInputs(job, await withFolderShared(job, request.inputs), run);
  const files: InputFile[] = [];
  while (files.length < found.length) {
    run?.signal.throwIfAborted();
    run?.progress.update('sniffing the inputs', files.length / found.length);
    files.push(...(await Promise.all(found.slice(files.length, files.length + SNIFFS_AT_ONCE).map(withLayout))));
  }
  const bytes = files.reduce((total, { size }) => total + size, 0);
  const reducers = request.reducers ?? engine.defaultReducers(bytes, job.heavy ?? false);
  const heavyReducers = request.reducers ?? engine.defaultReducers(bytes, true);
  return {
    job,
    scriptsFolder,
    archive: request.archive,
    options,
    values,
    budget,
    overrides,
    variables: request.variables,
    variablesWarnedOf: request.variablesWarnedOf,
    files,
    reducers,
    heavyReducers,
    planning,
    splitSize,
  };
}
