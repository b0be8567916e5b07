import { createHash, scryptSync } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../base/package-root.ts';
import type { EngineSettings, Placed } from '../../engines/engine.ts';
import { currentName } from '../../hadoop/properties.ts';
import type { ShippedFile } from '../../hadoop/step.ts';
import { mappersOf } from '../../job/mapper-for-each-input.ts';
import type { InputFile, Plan } from '../../job/plan.ts';
import type { PlannedStep } from '../../job/steps.ts';
import { inheritedVariables } from '../../process/environment.ts';
import { toVariables } from '../../protocol/option-variables.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { carrierOf, isUsersVariable } from '../../protocol/user-variables.ts';
import { isRemote } from '../../storage/storage.ts';
import { sha256Of } from './store.ts';

type Digests = Record<string, string>;

/** All that made a step's output, as digests. No value is stored, as one may be a secret. */
export interface Facts {
  /** By the script's name. */
  scripts: Digests;
  /** By the option's name. */
  options: Digests;
  /** By what a message calls each. */
  others: Digests;
}

/** What the facts of a run's steps are made from. */
export interface Setting {
  plan: Plan;
  settings: EngineSettings;
  salt: string;
  /** The exact time of each input that is on a cluster, by its path. */
  remoteTimes: ReadonlyMap<string, number>;
  signal: AbortSignal;
}

/** An earlier step of this run. */
export interface Earlier {
  name: string;
  id: string;
}

// These say only where, with what room and how patiently a task runs. A failure's cure is often to change one.
const ONLY_RESOURCES = new RegExp(
  '^(mapred(uce)?|yarn|tez|hive|spark)\\..*(memory(Overhead)?|memory[.-]mb(\\.ratio)?|\\.mb|java\\.opts|command-opts|' +
    'cores|instances|container\\.size|maxattempts|max-attempts|maxFailures|timeout|speculative|speculation|' +
    'queue|queuename|queue\\.name|priority|running\\.(map|reduce)\\.limit)$',
);
// These differ from one shell to the next, or only say where Hadoop is.
const OF_THE_SESSION = /^(_|PATH|(OLD)?PWD|SHLVL|TMPDIR|COLUMNS|LINES|(COLOR)?TERM.*|(FORCE|NO)_COLOR|HADOOP_.*)$/;

export class FactFinder {
  private readonly setting: Setting;
  private readonly slowDigests = new Map<string, string>();

  constructor(setting: Setting) {
    this.setting = setting;
  }

  /** `earlier` has the steps so far, by their outputs. */
  async factsOf(step: PlannedStep, placed: Placed<unknown>, earlier: ReadonlyMap<string, Earlier>): Promise<Facts> {
    const { plan, settings, signal } = this.setting;
    const inputs = inputsByPath(plan, placed);
    const mappers = mappersOf(step);
    const envs = [step.env, ...(step.mappers ?? []).map(({ env }) => env)];
    const facts: Facts = { scripts: {}, options: {}, others: {} };
    const add = (label: string, value: unknown): void => {
      facts.others[label] = this.digestOf([facts.others[label], value]);
    };

    const sourceOf = (path: string): unknown =>
      inputs.get(path)?.map(({ dataset, name }) => [dataset, name]) ?? earlier.get(path)?.name;
    for (const path of [...step.inputs, ...step.files.map((file) => file.path)]) {
      for (const file of inputs.get(path) ?? []) add(`the input ${file.name}`, this.versionOf(file));
      const before = earlier.get(path);
      if (before) add(`the output of step ${before.name}`, before.id);
    }
    add('the list of its inputs', [
      mappers.map((mapper) => mapper.inputs.map(sourceOf)),
      step.files.flatMap(({ path }) => sourceOf(path) ?? []),
    ]);

    const inVariables = envs.flatMap((env) => Object.values(env).filter((value) => value.startsWith('@')));
    for (const file of [...step.files, ...step.archives]) {
      if (sourceOf(file.path) !== undefined || inVariables.includes(`@${file.name}`)) continue;
      const content = await contentOf(file.path, signal);
      if (step.isBuiltIn) add('mrpipe itself', content);
      else if (isScript(file, step)) facts.scripts[file.name] = content;
      else add('a package or data file', content);
    }

    for (const [name, text] of Object.entries(plan.options)) facts.options[name] = this.digestOf(text);
    add('its share of the plan', [
      envs.map((env) => this.toldBy(env, step.files)),
      [step.keyFields, step.partitionFields, step.properties],
    ]);
    add('the layout of its records', step.writtenFor);
    add('its command', [mappers.map(({ command }) => command), step.combiner, step.reducer]);
    add('the number of reducers', step.reducers);
    add('the engine', placed.placement.engine);
    add('mrpipe itself', await sha256Of(join(packageRoot, 'dist/script-library.cjs'), signal));
    if (step.inputs.some((path) => inputs.has(path))) add('--split-size', plan.splitSize);

    const given = envs.flatMap((env) => Object.entries(env).filter(([name]) => isUsersVariable(name)));
    for (const [name, value] of [...ambientVariablesOf(step, placed), ...given])
      add(`the variable ${name.replace(carrierOf(''), '')}`, this.slowDigestOf(value));
    for (const [flag, values] of Object.entries({ '-D': settings.properties, '--conf': settings.conf })) {
      for (const [name, value] of Object.entries(values))
        if (!ONLY_RESOURCES.test(currentName(name))) add(`${flag} ${name}`, this.slowDigestOf(value));
    }
    return facts;
  }

  /** A local file's `version` changes even where its size and time are put back. */
  private versionOf({ dataset, path, size, modified, layout, version }: InputFile & { version?: string }): unknown {
    const { plan, remoteTimes } = this.setting;
    const input = plan.job.inputs[dataset];
    // A step that read a file in splits, and found no fault with that, would have made the same of it whole.
    const read = [{ ...layout, whole: undefined }, input === 'lines' ? input : input.columns];
    return [dataset, path, size, remoteTimes.get(path) ?? modified, version, read];
  }

  /** What mrpipe tells the scripts, less the options and the inputs, which are facts of their own. */
  private toldBy(env: PlannedStep['env'], files: readonly ShippedFile[]): string[][] {
    const apart = [TASK_VARIABLES.notes, TASK_VARIABLES.sources, TASK_VARIABLES.engine];
    const left = [...apart, ...Object.keys(toVariables(this.setting.plan.options))];
    return Object.entries(env)
      .filter(([name]) => !isUsersVariable(name) && !left.includes(name))
      .map(([name, value]) => {
        const file = files.find((each) => value === `@${each.name}`);
        return [name, file ? readFileSync(file.path, 'utf8') : value];
      });
  }

  private digestOf(value: unknown): string {
    return createHash('sha256').update(this.setting.salt).update(JSON.stringify(value)).digest('base64url');
  }

  /** A short password could be guessed from a quick digest. */
  private slowDigestOf(value: string): string {
    const digest = this.slowDigests.get(value) ?? scryptSync(value, this.setting.salt, 32).toString('base64url');
    this.slowDigests.set(value, digest);
    return digest;
  }
}

/** The user's files, by the path at which the engine reads them. */
export function inputsByPath({ files }: Plan, placed: Placed<unknown>): Map<string, InputFile[]> {
  const inputs = new Map<string, InputFile[]>();
  placed.files.forEach(({ path }, index) => inputs.set(path, [...(inputs.get(path) ?? []), files[index]]));
  return inputs;
}

export function scriptsIn(step: PlannedStep): ShippedFile[] {
  return step.files.filter((file) => isScript(file, step));
}

function isScript({ name }: ShippedFile, step: PlannedStep): boolean {
  const commands = [step.mapper, step.combiner, step.reducer, ...(step.mappers ?? []).map(({ command }) => command)];
  return commands.some((command) => command?.[1] === name);
}

async function contentOf(path: string, signal: AbortSignal): Promise<string> {
  if (!statSync(path).isDirectory()) return sha256Of(path, signal);
  const contents: string[][] = [];
  for (const name of readdirSync(path).sort()) contents.push([name, await contentOf(join(path, name), signal)]);
  return JSON.stringify(contents);
}

/** The launcher's own variables that reach a task on this machine, and that it may read. */
function ambientVariablesOf(step: PlannedStep, { placement }: Placed<unknown>): [string, string][] {
  if (isRemote(placement.scratch)) return [];
  const words = new Set(scriptsIn(step).flatMap(({ path }) => readFileSync(path, 'utf8').match(/\w+/g) ?? []));
  return Object.entries(placement.engine === 'local' ? inheritedVariables() : process.env)
    .filter(([name]) => ['LANG', 'TZ'].includes(name) || (words.has(name) && !OF_THE_SESSION.test(name)))
    .map(([name, value = '']) => [name, value]);
}
