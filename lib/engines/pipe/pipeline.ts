import type { JobStep } from '../../job/job.ts';
import { readsOf, type InputFile, type Plan } from '../../job/plan.ts';
import { stepsOf } from '../../job/steps.ts';
import type { Command, Step } from '../../hadoop/step.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { flagOf } from '../../base/options.ts';

/** One process of a pipe. */
export interface Stage {
  /** For messages: `mapper`, `sort`, and so on. */
  role: string;
  env: Record<string, string>;
  command: Command;
}

/** A Step as a shell runs it. */
export interface Pipeline {
  step: Step;
  /** Each is a pipe of its own, and they write one after another. */
  feeds: Stage[][];
  /** The sort and the reducer, if there are any. */
  rest: Stage[];
}

const DECOMPRESSORS: [RegExp, string][] = [
  [/\.gz$/i, 'gzip'],
  [/\.bz2$/i, 'bzip2'],
];

/** A pipe has one reducer and no combiner. Each step's output is a folder under `scratch`, with one part. */
export function pipelinesOf(plan: Plan, scratch: string, node: string, notes: boolean): Pipeline[] {
  // Its mappers sniff for themselves, so the steps need not describe the files.
  const steps = stepsOf({ ...plan, files: [], reducers: 1 }, { engine: 'pipe', scratch, node, notes });
  const outputOf = (name: string): string => steps.find((step) => step.name === name)?.output ?? name;
  const filesOf = (name: string): InputFile[] => plan.files.filter(({ dataset }) => dataset === name);

  return steps.map((step, index) => {
    const declared = plan.job.steps[index] as JobStep | undefined;
    const { [TASK_VARIABLES.engine]: _engine, ...env } = step.env;
    const stageOf = (role: 'mapper' | 'reducer', [program, name, ...flags]: Command): Stage => {
      const sides = (declared?.side?.[role] ?? []).flatMap((side) => {
        const paths = side in plan.job.inputs ? filesOf(side).map(({ path }) => path) : [partOf(outputOf(side))];
        return paths.flatMap((path) => [`--${flagOf(side)}`, path]);
      });
      const script = step.files.find((file) => file.name === name)?.path ?? name;
      return { role, env, command: [program, script, ...flags, ...sides] };
    };
    const feeds =
      declared?.mapper && step.mapper
        ? feedsOf(filesOf(readsOf(plan.job, declared)[0]), stageOf('mapper', step.mapper))
        : [[plain('cat', ...step.inputs.map(partOf))]];
    const sort = { role: 'sort', env: { LC_ALL: 'C' }, command: ['sort', '-S', '128M'] };
    return { step, feeds, rest: step.reducer ? [sort, stageOf('reducer', step.reducer)] : [] };
  });
}

export function partOf(folder: string): string {
  return `${folder}/part-00000`;
}

function feedsOf(files: InputFile[], mapper: Stage): Stage[][] {
  // Tables are decompressed by the mapper, which goes by content.
  const decompressors = files.map(({ path, layout }) =>
    layout ? undefined : DECOMPRESSORS.find(([suffix]) => suffix.test(path))?.[1],
  );
  // `cat` would join files of different layouts into one stream, so several are named to the mapper instead.
  if (files.length > 1 && !decompressors.some(Boolean)) {
    return [[{ ...mapper, command: [...mapper.command, ...files.map(({ path }) => path)] }]];
  }
  return files.map(({ path, name }, index) => {
    const decompressor = decompressors[index];
    const reader = decompressor ? plain(decompressor, '-dc', path) : plain('cat', path);
    return [reader, { ...mapper, env: { ...mapper.env, [TASK_VARIABLES.inputName]: name } }];
  });
}

function plain(...command: string[]): Stage {
  return { role: command[0], env: {}, command };
}
