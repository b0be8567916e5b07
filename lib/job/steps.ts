import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Failure } from '../base/errors.ts';
import type { Command, ShippedFile, Step } from '../hadoop/step.ts';
import { encodeStepRules, TASK_VARIABLES } from '../protocol/task-environment.ts';
import { toVariables } from '../protocol/option-variables.ts';
import { flagOf } from '../base/options.ts';
import { encodeSources } from '../protocol/sources.ts';
import { encodeVariables } from '../protocol/user-variables.ts';
import { packageRoot } from '../base/package-root.ts';
import type { CompiledStep, JobStep } from './job.ts';
import { readsOf, scriptsOf, sidesOf, type InputFile, type Plan } from './plan.ts';

/** Where and how an engine wants its steps to run. */
export interface Placement {
  engine: string;
  /** The path or URI under which each step gets its output folder. */
  scratch: string;
  /** The Node program, as tasks call it. */
  node: string;
  /** Whether a launcher will take the notes out of each step's output. */
  notes: boolean;
  /** A local folder, for a list of inputs that is too long for a variable. */
  localScratch?: string;
  /** Replaces the plan's number of reducers. */
  reducers?: number;
  /** The scripts will sniff their files for themselves, so the steps need not describe them. */
  scriptsSniff?: boolean;
  /** The engine can run a step that has `mappers`. */
  takesMappers?: boolean;
}

/** A map-only step that has become one of the mappers of the step that read it. */
export interface InputMapper {
  name: string;
  /** Those of the step's inputs that go to it. */
  inputs: string[];
  command: Command;
  /** In place of the step's. */
  env: Step['env'];
  verbs?: string;
}

/** A Step, with what an engine needs to name its files on a script's command line instead of shipping them. */
export interface PlannedStep extends Step, Pick<CompiledStep, 'isKept' | 'feedsShuffle' | 'writtenFor' | 'joins'> {
  /** Marks its notes. No two steps of a run have the same. */
  number: number;
  /** What it does, in a few words. */
  verbs: string;
  /** `mapper` gets only the inputs that none of these does. Their files are among the step's. */
  mappers?: InputMapper[];
  /** Its output is the job's result. */
  isResult?: boolean;
  /** The input that its mapper reads. Absent if it reads earlier steps. */
  dataset?: string;
  /** Its scripts are mrpipe's own, so they never exit, hang or ask for their file's name. */
  isBuiltIn?: boolean;
  /** Its reducers may work long on little input. */
  isHeavy?: boolean;
  /** The side inputs of each script. A path is a file or an earlier step's output. */
  sides?: Record<'mapper' | 'reducer', { flag: string; path: string }[]>;
}

// Linux allows 128 KiB a variable, and Hadoop passes each on twice.
export const LONGEST_VARIABLE = 60_000;

export function stepsOf(plan: Plan, placement: Placement): PlannedStep[] {
  const { job } = plan;
  const steps = job.steps.map((step) => stepOf(plan, step, placement));
  const last = steps[steps.length - 1];
  if (job.ranking && !(job.ranking.onlyToMerge && last.reducers === 1)) {
    const writer = last.reducer ? 'reducer' : 'mapper';
    last[writer] = [...(last[writer] ?? []), '--role', 'unranked'];
    steps.push(rankingStep(plan, last, placement));
  }
  return steps.map((step, index) => ({
    ...step,
    isResult: index === steps.length - 1 && !job.stillToRead,
    env: {
      [TASK_VARIABLES.engine]: placement.engine,
      ...(placement.notes && { [TASK_VARIABLES.notes]: `${step.number}` }),
      ...step.env,
    },
  }));
}

function stepOf(plan: Plan, step: CompiledStep, placement: Placement): PlannedStep {
  const { job } = plan;
  const numberOf = (name: string): number => {
    const index = job.steps.findIndex((each) => each.name === name);
    return (job.steps[index] as CompiledStep).number ?? index + 1;
  };
  const outputOf = (name: string): string => `${placement.scratch}/${numberOf(name)}-${name}`;
  const reads = readsOf(job, step);
  const sides = sidesOf(step);
  const inputs = plan.files.filter(({ dataset }) => reads.includes(dataset));
  const sideFiles = plan.files.filter(({ dataset }) => sides.includes(dataset));
  // Numbered across the job, as Spark and Hive add a file once for all steps.
  const sideName = (file: InputFile): string => `side-${flagOf(file.dataset)}-${plan.files.indexOf(file) + 1}`;
  const sources = [...inputs, ...sideFiles.map((file) => ({ ...file, path: sideName(file) }))];
  const described: Step['env'] =
    placement.scriptsSniff || sources.length === 0 ? {} : { [TASK_VARIABLES.sources]: encodeSources(sources) };
  const told = withLongOnesInFiles({ ...step.env, ...described }, numberOf(step.name), sources.length, placement);
  const pathsOf = (side: string): string[] =>
    side in job.inputs ? sideFiles.filter(({ dataset }) => dataset === side).map(({ path }) => path) : [outputOf(side)];
  const flagged = (names: readonly string[] = []): { flag: string; path: string }[] =>
    names.flatMap((side) => pathsOf(side).map((path) => ({ flag: `--${flagOf(side)}`, path })));

  const keyFields = step.keyFields ?? 1;
  const isLast = step === job.steps.at(-1) && !job.stillToRead;
  // Hadoop cuts a combiner's and a reducer's lines alike, and would add a tab to a result row with no more fields than
  // the key. A combiner may always be left out.
  const combiner = isLast && Object.keys(job.columns).length <= keyFields ? undefined : step.combiner;
  const commandOf = (script: string): Command => [placement.node, shippedScript(plan, script).name];
  const scripts = [...new Set([step.mapper, combiner, step.reducer])].filter((script) => script !== undefined);
  return {
    name: step.name,
    number: numberOf(step.name),
    verbs: step.verbs ?? scripts.map((script) => basename(script)).join(', '),
    joins: step.joins,
    isKept: step.isKept,
    feedsShuffle: step.feedsShuffle,
    writtenFor: step.writtenFor,
    inputs: reads[0] in job.inputs ? inputs.map(({ path }) => path) : reads.map(outputOf),
    output: outputOf(step.name),
    mapper: step.mapper ? commandOf(step.mapper) : ['cat'],
    combiner: combiner ? [...commandOf(combiner), '--role', 'combiner'] : undefined,
    reducer: step.reducer ? commandOf(step.reducer) : undefined,
    keyFields,
    partitionFields: (step.partitionFields ?? keyFields) < keyFields ? step.partitionFields : undefined,
    reducers: step.reducer ? (step.reducers ?? placement.reducers ?? plan.reducers) : 0,
    files: [
      ...scripts.map((script) => shippedScript(plan, script)),
      // The scripts unpack it themselves, as only Hadoop would do that for them.
      ...(plan.archive === undefined ? [] : [{ path: plan.archive, name: basename(plan.archive) }]),
      ...sideFiles.map((file) => ({ path: file.path, name: sideName(file) })),
      ...sides.filter((name) => !(name in job.inputs)).map((name) => ({ path: outputOf(name), name: flagOf(name) })),
      ...told.files,
    ],
    archives: [],
    env: {
      ...encodeVariables(plan.variables ?? []),
      ...toVariables(plan.options),
      [TASK_VARIABLES.step]: rulesOf(step, isLast),
      ...told.env,
    },
    properties: combiner
      ? { 'stream.num.reduce.output.key.fields': `${keyFields}` }
      : unchangedOutput(step.reducer ? 'reduce' : 'map'),
    readsRanges: step.readsRanges || inputs.some(({ layout }) => layout),
    dataset: inputs.at(0)?.dataset,
    isBuiltIn: plan.scriptsFolder === join(packageRoot, 'dist'),
    isHeavy: job.heavy,
    sides: { mapper: flagged(step.side?.mapper), reducer: flagged(step.side?.reducer) },
  };
}

function rulesOf({ keyFields = 1, partitionFields = keyFields, reducers, reducer }: JobStep, isLast: boolean): string {
  const writer = isLast ? (reducer ? 'reducer' : 'mapper') : 'neither';
  return encodeStepRules({ keyFields, partitionFields: reducers === 1 ? 0 : partitionFields, writer });
}

function rankingStep({ job, values }: Plan, before: PlannedStep, placement: Placement): PlannedStep {
  const limit = job.ranking?.limit?.(values);
  const rankColumn = Object.keys(job.columns).indexOf(job.ranking?.column ?? '') + 1;
  return {
    name: 'ranking',
    number: before.number + 1,
    verbs: 'rank',
    inputs: [before.output],
    output: `${placement.scratch}/${before.number + 1}-ranking`,
    mapper: ['cat'],
    reducer: [placement.node, 'rank.cjs'],
    keyFields: 2,
    reducers: 1,
    files: [{ path: join(packageRoot, 'dist/reducers/common/rank.cjs'), name: 'rank.cjs' }],
    archives: [],
    env: toVariables({
      ...(Number.isFinite(limit) && { limit: `${limit}` }),
      ...(rankColumn > 0 && { rankColumn: `${rankColumn}` }),
    }),
    properties: unchangedOutput('reduce'),
    isBuiltIn: true,
  };
}

/** Otherwise Hadoop adds a tab to a line that has none. */
function unchangedOutput(phase: 'map' | 'reduce'): Record<string, string> {
  return { [`stream.${phase}.output`]: 'keyonlytext' };
}

/** A job's scripts may share a file name, and a task's folder is flat. */
function shippedScript({ job, scriptsFolder }: Plan, script: string): ShippedFile {
  const clashes = [...scriptsOf(job), 'rank'].some((other) => other !== script && basename(other) === basename(script));
  const name = clashes ? script.replaceAll('/', '-') : basename(script);
  return { path: join(scriptsFolder, `${script}.cjs`), name: `${name}.cjs` };
}

/** A value that is too long for a variable is shipped as a file, and the variable has `@` and its name. */
function withLongOnesInFiles(
  variables: Record<string, string>,
  step: number,
  inputFiles: number,
  { localScratch }: Placement,
): Pick<Step, 'env' | 'files'> {
  const told: Pick<Step, 'env' | 'files'> = { env: { ...variables }, files: [] };
  for (const [variable, value] of Object.entries(variables).filter(([, text]) => text.length > LONGEST_VARIABLE)) {
    if (localScratch === undefined) {
      throw new Failure(
        variable === TASK_VARIABLES.sources
          ? `${inputFiles} input files are too many for a command to paste. Join them with mrpipe ingest first.`
          : `step ${step} has too long a plan for a command to paste. Use mrpipe run, or the scripts of mrpipe build.`,
      );
    }
    const name = `${variable.toLowerCase()}-${step}`;
    writeFileSync(join(localScratch, name), value);
    told.env[variable] = `@${name}`;
    told.files.push({ path: join(localScratch, name), name });
  }
  return told;
}
