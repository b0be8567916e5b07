import { UsageError } from '../base/errors.ts';
import {
  flagOf,
  option,
  type Option,
  type Options,
  type OptionTexts,
  parseOptions,
  settingsOption,
  textOption,
} from '../base/options.ts';
import type { EngineSettings } from '../engines/engine.ts';
import { ENGINE_NAMES, type EngineName } from '../engines/engines.ts';
import { DEFAULT_JOIN_MEMORY, type PlanChoice } from '../job/circumstances.ts';
import type { InputPattern } from '../job/input-files.ts';
import type { JobHeader } from '../job/job.ts';
import type { Plan } from '../job/plan.ts';
import { settleProperties } from '../job/properties.ts';
import { defaultParallel } from '../process/limits.ts';
import { notPassedWarning } from '../protocol/user-variables.ts';
import { FORMATS } from '../results/format.ts';
import { BUDGET_OPTIONS } from '../script/budget.ts';
import { INPUT_OPTIONS, inputOptionsBeside, YIELDING_OPTIONS } from '../script/input-options.ts';
import { CHECKPOINT_OPTIONS, type CheckpointRequest, checkpointRequestOf } from './checkpoint/options.ts';
import { checkVariables, ENV_OPTION } from './variables.ts';

export type BuiltJob = Pick<Plan, 'job' | 'scriptsFolder' | 'archive'>;

/** How a user's job is to be loaded. */
export interface LoadSettings {
  /** The variables that `--env` spells out. */
  typed?: Record<string, string>;
  /** Gives the caller's own copy of all that `mrpipe` exports, which spares a small run compiling another. */
  loadApi?: () => Promise<object>;
}

/** A job that was found. Only its header is known at first, since a chain's steps follow its options. */
export interface LoadedJob {
  job: JobHeader;
  /** With the plan `built`, a chain's scripts stand alone, as `mrpipe build` writes them. */
  build(values: Record<string, unknown>, texts: OptionTexts, plan: PlanChoice, passed?: string[]): Promise<BuiltJob>;
  /** The launcher's variables that the job's code has read so far, and that tasks get only if they are `passed`. */
  variablesRead?(): string[];
}

/** All that a run needs, with every option parsed. */
export interface Request
  extends
    BuiltJob,
    Pick<
      Plan,
      'options' | 'values' | 'budget' | 'overrides' | 'splitSize' | 'planning' | 'variables' | 'variablesWarnedOf'
    > {
  inputs: InputPattern[];
  engine: EngineName;
  settings: EngineSettings;
  /** Without it, the result lasts as long as the run's scratch folder. */
  output?: string;
  overwrite: boolean;
  /** Without it, the engine chooses. */
  reducers?: number;
  /** Absent where the run can have none. */
  checkpoint?: CheckpointRequest;
  /** Awaited when the result is complete. If it rejects, so does the run, and nothing is published. */
  beforePublishing?: () => Promise<void>;
}

const sizeOption = (describe: string): Option<number | undefined> => ({
  describe,
  placeholder: 'SIZE',
  expects: 'a size, such as 100k, 64m or 1g',
  parse(text) {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/.exec(text.toLowerCase()) ?? [];
    return Math.floor(Number(amount) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(unit)) || undefined;
  },
});

export const RUN_OPTIONS = {
  engine: option.choice('where the job runs', ENGINE_NAMES, { default: 'local' }),
  output: textOption('DIR', 'keep the result in this folder, local or on the cluster'),
  overwrite: option.flag('replace that folder if mrpipe wrote it'),
  format: option.choice('how the result is printed (default table on a terminal, otherwise tsv)', FORMATS, {}),
  reducers: option.integer("how many reduce tasks (default by the input's size)", { min: 1, max: 99_999 }),
  splitSize: sizeOption('bytes of input for each map task'),
  listOmitted: option.flag('list all that the job left out, such as dropped series'),
};

/** These came after jobs could name their own options, so a job that has one of these names keeps it. */
const YIELDING_RUN_OPTIONS = {
  plan: option.choice(
    "plain joins a chain's rows in the shuffle, whatever their size (default auto)",
    ['auto', 'plain'],
    {},
  ),
  joinMemory: sizeOption(
    `what the small sides of a chain's joins may take in each task (default ${DEFAULT_JOIN_MEMORY >> 20}m)`,
  ),
  stats: option.flag('show what each step read, shuffled and wrote'),
  env: ENV_OPTION,
  ...CHECKPOINT_OPTIONS,
};

/** Those of them that a job with these options of its own has. */
export function runOptionsBeside(own: Options): typeof YIELDING_RUN_OPTIONS {
  const left = Object.entries(YIELDING_RUN_OPTIONS).filter(([name]) => !Object.hasOwn(own, name));
  return Object.fromEntries(left) as typeof YIELDING_RUN_OPTIONS;
}

export const ENGINE_OPTIONS = {
  parallel: option.integer('local: how many tasks run at once', { min: 1, default: defaultParallel() }),
  node: textOption('PATH', 'the Node program on the workers'),
  shipNode: option.flag('send a Node binary to the workers with the job'),
  streamingJar: textOption('PATH', "hadoop: the streaming jar, if it is not in Hadoop's own folder"),
  staging: textOption('DIR', 'a folder that the cluster can read, for scripts and local inputs'),
  master: textOption('URL', 'spark: passed on to spark-sql'),
  jdbcUrl: textOption('URL', 'hive: the server that beeline connects to'),
  D: settingsOption('-D', 'a Hadoop job property'),
  conf: settingsOption('--conf', 'a Spark or Hive setting'),
};

/** The options that every job takes. */
export const COMMON_OPTIONS: Options = {
  ...RUN_OPTIONS,
  ...YIELDING_RUN_OPTIONS,
  ...BUDGET_OPTIONS,
  ...INPUT_OPTIONS,
  ...ENGINE_OPTIONS,
};

export const RESERVED_OPTIONS = [...Object.keys(COMMON_OPTIONS), 'help', 'role', 'seed'].filter(
  (name) => !YIELDING_OPTIONS.includes(name) && !(name in YIELDING_RUN_OPTIONS),
);

/** The engines that an option means something to. It is refused on the others, rather than ignored. */
const ENGINES_OF: Record<string, readonly string[]> = {
  node: ['hadoop', 'spark', 'hive'],
  shipNode: ['hadoop', 'spark', 'hive'],
  streamingJar: ['hadoop'],
  staging: ['hadoop', 'spark', 'hive'],
  master: ['spark'],
  jdbcUrl: ['hive'],
  conf: ['spark', 'hive'],
};

/** Parses and checks the options that were given, the job's own and the common ones. `fixedPlan` overrules `--plan`. */
export async function requestOf(
  loaded: LoadedJob,
  inputs: InputPattern[],
  typed: OptionTexts,
  warn: (message: string) => void = (message) => process.emitWarning(message),
  fixedPlan?: PlanChoice,
): Promise<Request> {
  const { job } = loaded;
  const { given, properties, conf } = withProperties(job, typed, warn);
  const values = parseOptions(job.options, given);
  const [budget, overrides] = [
    parseOptions(BUDGET_OPTIONS, given),
    parseOptions(inputOptionsBeside(job.options), given),
  ];
  const { engine, output, overwrite, reducers, splitSize } = parseOptions(RUN_OPTIONS, given);
  if (overwrite && output === undefined) throw new UsageError('--overwrite needs --output DIR.');
  for (const [name, engines] of Object.entries(ENGINES_OF)) {
    if (given[name] === undefined || engines.includes(engine)) continue;
    throw new UsageError(
      `--${flagOf(name)} does nothing on the ${engine} engine. It goes with --engine ${engines.join(', ')}.`,
    );
  }
  const { D: _typedProperties, ...settings } = parseOptions(ENGINE_OPTIONS, given);
  const forScripts = Object.keys({ ...job.options, ...BUDGET_OPTIONS, ...INPUT_OPTIONS })
    .map((name) => [name, given[name] ?? job.options[name]?.default] as const)
    .filter(([, text]) => text !== undefined);
  const options = Object.fromEntries(forScripts);
  const { plan = 'auto', joinMemory = DEFAULT_JOIN_MEMORY } = parseOptions(runOptionsBeside(job.options), given);
  const checkpoint = checkpointRequestOf(given, job.options, engine);
  const planning = { plan: fixedPlan ?? plan, joinMemory, keepsSteps: checkpoint?.folder !== undefined };
  const { env: variables = [] } = parseOptions(runOptionsBeside(job.options), given);
  checkVariables(variables, Object.keys({ ...job.options, ...BUDGET_OPTIONS, ...INPUT_OPTIONS }), engine);
  const passed = variables.map(({ name }) => name);
  const built = await loaded.build(values, options, planning.plan, passed);
  const variablesWarnedOf = (loaded.variablesRead?.() ?? []).filter((name) => !passed.includes(name));
  for (const name of variablesWarnedOf) warn(notPassedWarning(name));
  return {
    ...built,
    variables,
    variablesWarnedOf,
    inputs,
    options,
    values,
    budget,
    overrides,
    planning,
    engine,
    output,
    overwrite,
    checkpoint,
    reducers,
    splitSize,
    settings: { ...settings, properties, conf },
  };
}

/** Adds the options that `-D` and `--conf` stand for to those that were typed, and gives what is left for the engine. */
function withProperties(
  job: JobHeader,
  typed: OptionTexts,
  warn: (message: string) => void,
): { given: OptionTexts } & Pick<EngineSettings, 'properties' | 'conf'> {
  const { D, conf } = parseOptions(ENGINE_OPTIONS, typed);
  const occasion = {
    scriptOptions: { ...job.options, ...BUDGET_OPTIONS, ...INPUT_OPTIONS },
    given: typed,
    readsLines: Object.values(job.inputs).includes('lines'),
    showsProperties: !ENGINES_OF.conf.includes(typed.engine),
    warn,
  };
  const fromD = settleProperties(D, { ...occasion, flag: '-D' });
  const fromConf = settleProperties(conf, { ...occasion, flag: '--conf' });
  return {
    given: { ...typed, ...fromD.options, ...fromConf.options },
    properties: fromD.passed,
    conf: fromConf.passed,
  };
}
