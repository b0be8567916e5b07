import type { InputFile } from '../../job/plan.ts';
import type { Placement, PlannedStep } from '../../job/steps.ts';
import type { Command, Step } from '../../hadoop/step.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { BYTE_ORDER, sortArguments } from '../../sort/sort.ts';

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

/** A pipe has one reducer, and its mappers sniff their files for themselves. */
export function pipePlacement(scratch: string, node: string, notes: boolean): Placement {
  return { engine: 'pipe', scratch, node, notes, reducers: 1, scriptsSniff: true };
}

/** Combiners are left out. Each step's output is a folder with one part. */
export function pipelinesOf(steps: readonly PlannedStep[], files: readonly InputFile[]): Pipeline[] {
  const outputs = new Set(steps.map(({ output }) => output));
  return steps.map((step) => {
    const { [TASK_VARIABLES.engine]: _engine, ...env } = step.env;
    const stageOf = (role: 'mapper' | 'reducer', [program, name, ...flags]: Command): Stage => {
      const sides = (step.sides?.[role] ?? []).flatMap(({ flag, path }) => [
        flag,
        outputs.has(path) ? partOf(path) : path,
      ]);
      const script = step.files.find((file) => file.name === name)?.path ?? name;
      return { role, env, command: [program, script, ...flags, ...sides] };
    };
    const own = files.filter(({ dataset }) => dataset === step.dataset);
    const mapsRecords = step.mapper && step.mapper[0] !== 'cat' ? [stageOf('mapper', step.mapper)] : [];
    const feeds =
      step.mapper && own.length > 0
        ? feedsOf(own, stageOf('mapper', step.mapper))
        : [[plain('cat', ...step.inputs.map(partOf)), ...mapsRecords]];
    const sort = { role: 'sort', env: BYTE_ORDER, command: ['sort', ...sortArguments({ megabytes: 128 })] };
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
