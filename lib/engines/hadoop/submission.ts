import { join } from 'node:path';
import { packageRoot } from '../../base/package-root.ts';
import { underCurrentNames } from '../../hadoop/properties.ts';
import type { Command, Step } from '../../hadoop/step.ts';
import { mappersOf } from '../../job/mapper-for-each-input.ts';
import { LONGEST_VARIABLE } from '../../job/steps.ts';
import { pathPart } from '../../storage/hadoop/paths.ts';
import { packed } from '../../storage/hadoop/reading.ts';
import { conversionStep, placeInputs } from '../cluster/place-inputs.ts';
import { workerNode } from '../cluster/site.ts';
import type { Staging } from '../cluster/staging.ts';
import type { EngineSettings, Placed, Workload } from '../engine.ts';
import { isList, listName, type Duty, type OutputDuty } from './duties.ts';
import { CLASSES, type HadoopStep } from './flags.ts';
import { heapProperties } from './heap.ts';
import { encodeMappers, MAPPERS_VARIABLE } from './mapper-table.ts';
import { deliveriesOf, type Delivery } from './outcome.ts';
import { readerFor } from './reader.ts';

/** Steps as Hadoop will get them. `run` submits them and `explain` prints them. */
export interface Submission {
  staging: Staging;
  /** The job's own steps, after the conversion if they need it and it has not run. */
  steps: HadoopStep[];
  /** The job's own steps, with how each one's output reaches the launcher. */
  deliveries: Delivery[];
  /** The Node program, as tasks call it. */
  node: string;
  /** The user's name for the file that a map task read, given the task's number and Hadoop's name for its split. */
  inputOf(step: Step, task: number, split: Split | undefined): Split | undefined;
}

export interface Split {
  file: string;
  start?: number;
  length?: number;
}

// A task fetches the files on a list to its own disk, so a list holds no more than a block.
const LIST = { bytes: 128 << 20, files: 500 };

const WRAPPER = { path: join(packageRoot, 'dist/hadoop-wrapper.cjs'), name: 'mrpipe-wrapper.cjs' };

const DEFAULTS = {
  // Every property becomes a variable, and a list of many inputs is longer than a variable may be.
  'stream.jobconf.truncate.limit': '20000',
};
const IN_UTF8 = { 'mapreduce.map.env.LC_ALL': 'C.UTF-8', 'mapreduce.reduce.env.LC_ALL': 'C.UTF-8' };
// A site's defaults must not compress the parts, or let a job succeed without some of its tasks.
const REQUIRED = {
  'mapreduce.output.fileoutputformat.compress': 'false',
  'mapreduce.map.failures.maxpercent': '0',
  'mapreduce.reduce.failures.maxpercent': '0',
};

/** Places the inputs, and later hands `finish` the steps. */
export function placeOnHadoop<Result>(
  workload: Workload,
  settings: EngineSettings,
  staging: Staging,
  finish: (submission: Submission) => Result | Promise<Result>,
): Placed<Result> {
  const node = workerNode(settings);
  const converted = `${staging.folder}/converted`;
  const reader = readerFor(workload, staging, converted);
  const { files, conversions } = placeInputs(workload, reader, staging);
  const fetched = new Set(files.filter((_, index) => reader.fetches(workload.files[index])).map(({ path }) => path));
  const given = underCurrentNames(settings.properties);
  const heap = heapProperties(given);
  const requests = conversions.map(({ request }) => `${request}\n`).join('');
  const first = requests ? [convertInMaps(staging.addText('conversions', requests), converted, node.program)] : [];
  const sizes = new Map(files.map(({ path, size }) => [path, size]));

  const prepare = (step: HadoopStep): HadoopStep => ({
    ...step,
    files: [...step.files, ...node.files].map(reader.ship),
    properties: {
      'mapreduce.job.name': `mrpipe ${workload.name}: ${step.name}`,
      ...DEFAULTS,
      ...heap,
      // A task's JVM may have no locale, and would then spoil the paths that it passes on.
      ...([...step.inputs, step.output].some((path) => /[^ -~]/.test(path)) && IN_UTF8),
      ...given,
      ...REQUIRED,
      ...step.properties,
    },
  });

  const withSplits = (step: HadoopStep): HadoopStep => {
    const bytes = step.inputs.reduce((total, path) => total + (fetched.has(path) ? 0 : (sizes.get(path) ?? 0)), 0);
    return { ...step, properties: { ...splitting(bytes, workload.splitSize, staging), ...step.properties } };
  };
  const listed = (inputs: string[]): string[] => {
    const small = inputs.filter((path) => fetched.has(path)).map((path) => ({ path, size: sizes.get(path) ?? 0 }));
    const lists = packed(small, { ...LIST, bytes: workload.splitSize ?? LIST.bytes }).map((group) =>
      staging.addText(listName(staging.texts.size + 1), group.map((file) => `${JSON.stringify(file)}\n`).join('')),
    );
    return [...inputs.filter((path) => !fetched.has(path)), ...lists];
  };
  const withLists = (step: HadoopStep): HadoopStep => {
    if (!step.mappers) return { ...step, inputs: listed(step.inputs) };
    const mappers = mappersOf(step).map((mapper) => ({ ...mapper, inputs: listed(mapper.inputs) }));
    return withMapperTable({ ...step, mappers, inputs: mappers.flatMap(({ inputs }) => inputs) }, staging);
  };
  const inputOf: Submission['inputOf'] = (step, task, split) => {
    if (step.output === converted) return { file: conversions[task].file.name };
    if (split && isList(split.file)) return { file: 'several small files' };
    const read = split && files.find(({ path }) => pathPart(path) === pathPart(split.file));
    if (!read) return split;
    // An offset into a converted copy would mislead.
    return read.path.startsWith(converted) ? { file: read.name } : { ...split, file: read.name };
  };

  return {
    placement: staging.placement('hadoop', node.program),
    files,
    adopt: (folder) => staging.adopt(folder),
    take(own) {
      const deliveries = deliveriesOf(own, workload, staging);
      const wrapped = deliveries.map(({ step, duty }) => withDuties(withLists(withSplits(step)), duty, node.program));
      const read = own.flatMap((step) => [...step.inputs, ...step.files.map(({ path }) => path)]);
      const converting = read.some((path) => path.startsWith(`${converted}/`)) ? first.splice(0) : [];
      return finish({
        staging,
        steps: [...converting, ...wrapped].map(prepare),
        deliveries,
        node: node.program,
        inputOf,
      });
    },
  };
}

function withMapperTable(step: HadoopStep, staging: Staging): HadoopStep {
  const table = encodeMappers(mappersOf(step), step.env);
  // Hadoop also passes on all of a step's variables as one.
  if (table.length + Object.values(step.env).join().length <= LONGEST_VARIABLE)
    return { ...step, env: { ...step.env, [MAPPERS_VARIABLE]: table } };
  const name = `mrpipe-mappers-${staging.texts.size + 1}`;
  const file = { name, path: staging.addText(name, table) };
  return { ...step, env: { ...step.env, [MAPPERS_VARIABLE]: `@${name}` }, files: [...step.files, file] };
}

/** Runs a step's scripts under the wrapper, where they have duties. `node` is the program as tasks call it. */
function withDuties(step: HadoopStep, duty: OutputDuty | undefined, node: string): HadoopStep {
  const wrapped = (command: Command | undefined, ...duties: (Duty | false | undefined)[]): Command | undefined =>
    command && duties.some(Boolean) ? [node, WRAPPER.name, duties.filter(Boolean).join('+'), ...command] : command;
  const fetches = step.inputs.some(isList);
  if (!fetches && !duty && !step.mappers) return step;
  return {
    ...step,
    mapper: wrapped(step.mapper, step.mappers && 'choose', fetches && 'fetch', step.reducers === 0 && duty),
    reducer: wrapped(step.reducer, duty),
    files: [...step.files, WRAPPER],
  };
}

/** The list is the input, to make a task a line. It is shipped too, so that task k can convert the file on line k. */
function convertInMaps(list: string, output: string, node: string): HadoopStep {
  const step = conversionStep(list, output);
  return {
    ...step,
    inputFormat: `${CLASSES}.NLineInputFormat`,
    mapper: [node, 'convert.cjs', 'conversions'],
    files: [...step.files, { path: list, name: 'conversions' }],
    properties: { 'stream.map.output': 'keyonlytext', 'mapreduce.input.lineinputformat.linespermap': '1' },
  };
}

/** Streaming has no upper limit for a split: it aims at a number of tasks, and in local mode goes by the block alone. */
function splitting(bytes: number, splitSize: number | undefined, { tasksRunHere }: Staging): Record<string, string> {
  if (splitSize === undefined || bytes === 0) return {};
  return {
    'mapreduce.job.maps': `${Math.ceil(bytes / splitSize)}`,
    'mapreduce.input.fileinputformat.split.minsize': `${splitSize}`,
    ...(tasksRunHere && { 'fs.local.block.size': `${splitSize}` }),
  };
}
