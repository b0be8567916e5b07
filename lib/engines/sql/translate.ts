import { Failure } from '../../base/errors.ts';
import type { ShippedFile, Step } from '../../hadoop/step.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { lastName } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';
import { conversionStep, placeInputs } from '../cluster/place-inputs.ts';
import { isPlain, workerNode } from '../cluster/site.ts';
import type { Staging } from '../cluster/staging.ts';
import type { EngineSettings, Placed, Workload } from '../engine.ts';
import type { Dialect } from './dialects.ts';
import { generate, type Source } from './generate.ts';
import { canStage, readerFor } from './reader.ts';

/** Steps in SQL. `run` executes them and `explain` prints them. */
export interface Translation {
  statements: string[][];
  /** Any conversions, then the job's own steps. */
  steps: Step[];
  ownSteps: Step[];
  /** The user's name for each input, by the path at which it is read. */
  names: Map<string, string>;
  /** For the use of the machine that runs the statements, which may be a server. */
  localFolder: string;
}

interface Target {
  dialect: Dialect;
  settings: EngineSettings;
  staging: Staging;
  /** Takes the place of the last step's folder. */
  output?: string;
}

/** Places the inputs, and later hands `finish` the steps in SQL. */
export async function placeInSql<Result>(
  workload: Workload,
  target: Target,
  finish: (translation: Translation) => Result | Promise<Result>,
): Promise<Placed<Result>> {
  const { dialect, staging, output } = target;
  const { folder } = staging;
  const node = workerNode(target.settings);
  const reader = await readerFor(workload, dialect, staging);
  const { files, conversions } = placeInputs(workload, reader, staging);
  const read = files.filter((_file, index) => !workload.files[index].isSide);
  const sources = new Map<string, Source>(read.map((file) => [file.path, reader.tableOf(file)]));
  const converting = [...new Set(conversions.map(({ file }) => reader.tableOf(file).folder))].map((table) => {
    const own = conversions.filter(({ file }) => reader.tableOf(file).folder === table);
    sources.set(`${table}-list`, { kind: 'list', lines: own.map(({ file, request }) => `${file.path}\t${request}`) });
    // The shuffle spreads the files over the tasks.
    const reducing = { reducer: [node.program, 'convert.cjs'], reducers: own.length };
    return { ...conversionStep(`${table}-list`, table), ...reducing, env: { [TASK_VARIABLES.taggedLines]: '1' } };
  });

  // Where each shipped file is. The output of a step is where it was written, in whichever session that was.
  const placed = new Map<string, string>();
  const outputs = new Set<string>();
  let sessions = 0;

  return {
    placement: staging.placement(dialect.name.toLowerCase(), node.program),
    files,
    adopt(kept) {
      const path = staging.adopt(kept);
      outputs.add(path);
      return path;
    },
    take(ownSteps) {
      if (output !== undefined) ownSteps[ownSteps.length - 1].output = output;
      for (const step of ownSteps) outputs.add(step.output);
      const place = ({ path, name }: ShippedFile): ShippedFile => {
        if (outputs.has(path)) return { name, path };
        const key = `${name}\0${path}`;
        placed.set(key, placed.get(key) ?? shippedFrom({ path, name }, outputs.size + placed.size, target));
        return { name, path: placed.get(key) ?? path };
      };
      const used = new Set(ownSteps.flatMap((step) => [...step.inputs, ...step.files.map(({ path }) => path)]));
      const isConverting = conversions.some(({ file }) => used.has(file.path));
      const steps = [...(isConverting ? converting.splice(0) : []), ...ownSteps].map((step) => ({
        ...step,
        files: [...step.files, ...node.files].map(place),
      }));
      const session = sessions++ === 0 ? '' : `_${sessions}`;
      const localFolder = isRemote(folder) ? `/tmp/${lastName(folder)}-merged${session}` : `${folder}/merged${session}`;
      const { name: jobName, splitSize } = workload;
      const tablePrefix = `mrpipe_${folder.slice(-8)}${session}`;
      const statements = generate(steps, { dialect, jobName, sources, outputs, tablePrefix, localFolder, splitSize });
      const names = new Map(files.map(({ path, name }) => [path, name]));
      return finish({ statements, steps, ownSteps, names, localFolder });
    },
  };
}

/** A file is added under its last name, so it is staged under the one that tasks know, where that can be done. */
function shippedFrom({ path, name }: ShippedFile, number: number, { dialect, staging }: Target): string {
  if (staging.isPasted && (!dialect.files || (isPlain(path) && lastName(path) === name))) return path;
  // Tez would know a link by its target's name.
  if (canStage(path, dialect, staging))
    return staging.add(`file-${number}/${name}`, path, { mayLink: dialect.name !== 'Hive' });
  throw new Failure(`${dialect.name} cannot read ${path}, which has a colon. Use mrpipe run, which stages it.`);
}
