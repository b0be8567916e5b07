import { join } from 'node:path';
import type { Plan } from '../../job/plan.ts';
import { stepsOf } from '../../job/steps.ts';
import { Failure } from '../../base/errors.ts';
import type { ShippedFile, Step } from '../../hadoop/step.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { lastName } from '../../storage/hadoop/paths.ts';
import { packageRoot } from '../../base/package-root.ts';
import type { EngineSettings } from '../engine.ts';
import { workerNode } from '../cluster/worker-node.ts';
import type { Dialect } from './dialects.ts';
import { generate } from './generate.ts';
import { placeInputs } from './place-inputs.ts';
import { isPlain } from './quoting.ts';
import type { Workspace } from './workspace.ts';

/** A plan in SQL. `run` carries it out and `explain` prints it. */
export interface Translation {
  statements: string[][];
  /** Any conversions, then the job's own steps. */
  steps: Step[];
  ownSteps: Step[];
  /** The user's name for each input, by the path at which it is read. */
  names: Map<string, string>;
}

interface Target {
  dialect: Dialect;
  settings: EngineSettings;
  workspace: Workspace;
  /** The launcher's own folder. */
  scratch?: string;
  /** Takes the place of the last step's folder. */
  output?: string;
}

export async function translate(plan: Plan, target: Target): Promise<Translation> {
  const { dialect, workspace, output } = target;
  const node = workerNode(target.settings);
  const { files, sources, conversions } = await placeInputs(plan, dialect, workspace);
  const ownSteps = stepsOf(
    { ...plan, files },
    {
      engine: dialect.name.toLowerCase(),
      scratch: workspace.folder,
      node: node.program,
      notes: !workspace.isPasted,
      localScratch: target.scratch,
    },
  );
  if (output !== undefined) ownSteps[ownSteps.length - 1].output = output;

  const converting = [...conversions].map(([folder, lines]) => {
    sources.set(`${folder}-list`, { kind: 'list', lines });
    return conversionStep(`${folder}-list`, folder, lines.length, node.program);
  });
  const placed = new Map(ownSteps.map((step) => [step.output, step.output]));
  const place = ({ path, name }: ShippedFile): ShippedFile => {
    const key = placed.has(path) ? path : `${name}\0${path}`;
    placed.set(key, placed.get(key) ?? shippedFrom({ path, name }, placed.size, target));
    return { name, path: placed.get(key) ?? path };
  };
  const steps = [...converting, ...ownSteps].map((step) => ({
    ...step,
    files: [...step.files, ...node.files].map(place),
  }));
  const statements = generate(steps, {
    dialect,
    jobName: plan.job.name,
    sources,
    tablePrefix: `mrpipe_${workspace.folder.slice(-8)}`,
    localFolder: workspace.localFolder,
    splitSize: plan.splitSize,
  });
  return { statements, steps, ownSteps, names: new Map(files.map(({ path, name }) => [path, name])) };
}

/** The shuffle deals the files out to the tasks. */
function conversionStep(list: string, output: string, files: number, node: string): Step {
  return {
    name: 'convert',
    inputs: [list],
    output,
    reducer: [node, 'convert.cjs'],
    keyFields: 1,
    reducers: files,
    files: [{ path: join(packageRoot, 'dist/mappers/input/convert.cjs'), name: 'convert.cjs' }],
    archives: [],
    env: { [TASK_VARIABLES.taggedLines]: '1' },
    properties: {},
  };
}

/** A file is added under its last name, so it is staged under the one that tasks know, where that can be done. */
function shippedFrom({ path, name }: ShippedFile, number: number, { dialect, workspace }: Target): string {
  if (workspace.isPasted && (!dialect.files || (isPlain(path) && lastName(path) === name))) return path;
  if (workspace.canStage(path)) return workspace.add(`file-${number}/${name}`, path);
  throw new Failure(`${dialect.name} cannot read ${path}, which has a colon. Use mrpipe run, which stages it.`);
}
