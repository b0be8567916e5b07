import { needsItsPath } from '../../input/formats.ts';
import type { InputFile } from '../../job/plan.ts';
import type { Placement, PlannedStep } from '../../job/steps.ts';
import type { Command } from '../../hadoop/step.ts';
import { sortMemory } from '../../process/limits.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { BYTE_ORDER, sortArguments } from '../../sort/sort.ts';

/** One process of a pipe. */
export interface Stage {
  /** For messages: `mapper`, `sort`, and so on. */
  role: string;
  env: Record<string, string>;
  command: Command;
  /** How many bytes it writes, where that is known before it runs. */
  bytes?: number;
}

/** A Step as a shell runs it. */
export interface Pipeline {
  step: PlannedStep;
  /** What reads the step's input. The printed pipe leaves it out where the step before can feed the rest. */
  source: Stage[];
  /** A mapper of earlier records, the sort and the reducer, if there are any. */
  rest: Stage[];
}

const SORT_MEGABYTES = 128;
// A command line holds at least 128 KiB, with the environment.
const LONGEST_ARGUMENTS = 32 << 10;

/** A pipe has one reducer, and its mappers sniff their files for themselves. */
export function pipePlacement(scratch: string, node: string, notes: boolean): Placement {
  return { engine: 'pipe', scratch, node, notes, reducers: 1, scriptsSniff: true };
}

/** Combiners are left out. Each step's output is a folder with one part. */
export function pipelinesOf(
  steps: readonly PlannedStep[],
  files: readonly InputFile[],
  use: 'run' | 'print',
): Pipeline[] {
  const megabytes = use === 'run' ? sortMemory(1, SORT_MEGABYTES << 20) >> 20 : SORT_MEGABYTES;
  const inputs = new Set(files.map(({ path }) => path));
  return steps.map((step) => {
    const { [TASK_VARIABLES.engine]: _engine, ...env } = step.env;
    const stageOf = (role: 'mapper' | 'reducer', [program, name, ...flags]: Command): Stage => {
      const sides = (step.sides?.[role] ?? []).flatMap(({ flag, path }) => [
        flag,
        inputs.has(path) ? path : partOf(path),
      ]);
      const script = step.files.find((file) => file.name === name)?.path ?? name;
      return { role, env, command: [program, script, ...flags, ...sides] };
    };
    const own = files.filter(({ dataset }) => dataset === step.dataset);
    const mapsRecords =
      own.length === 0 && step.mapper && step.mapper[0] !== 'cat' ? [stageOf('mapper', step.mapper)] : [];
    const source =
      step.mapper && own.length > 0
        ? feedOf(own, stageOf('mapper', step.mapper), use === 'run' || !step.isBuiltIn)
        : [plain('cat', ...step.inputs.map(partOf))];
    const sort = { role: 'sort', env: BYTE_ORDER, command: ['sort', ...sortArguments({ megabytes })] };
    return { step, source, rest: [...mapsRecords, ...(step.reducer ? [sort, stageOf('reducer', step.reducer)] : [])] };
  });
}

export function partOf(folder: string): string {
  return `${folder}/part-00000`;
}

/** `keepsNames` tells the mapper what the user called each file, at the cost of a pipe that is harder to read. */
function feedOf(files: InputFile[], mapper: Stage, keepsNames: boolean): Stage[] {
  const withVariables = (env: Stage['env']): Stage => ({ ...mapper, env: { ...mapper.env, ...env } });
  const [{ path, name, size, layout }] = files;
  // `cat` would join files of different layouts into one stream, so several are named to the mapper instead.
  if (files.length === 1 && !(layout && needsItsPath(layout))) {
    const names = { [TASK_VARIABLES.inputName]: name, [TASK_VARIABLES.inputPath]: path };
    return [{ ...plain('cat', path), bytes: size }, keepsNames ? withVariables(names) : mapper];
  }
  const paths = files.map((file) => file.path);
  if (!keepsNames && paths.join().length <= LONGEST_ARGUMENTS)
    return [{ ...mapper, command: [...mapper.command, ...paths] }];
  // The shell's own printf takes any number of arguments.
  const words = files.flatMap((file) => [file.path, file.name]);
  const list = {
    ...plain('printf'),
    command: ['printf', '%s\\0', ...words],
    bytes: Buffer.byteLength(words.join()) + 1,
  };
  return [list, withVariables({ [TASK_VARIABLES.inputList]: '1' })];
}

function plain(...command: string[]): Stage {
  return { role: command[0], env: {}, command };
}
