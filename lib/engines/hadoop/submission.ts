import { underCurrentNames } from '../../hadoop/properties.ts';
import type { ShippedFile, Step } from '../../hadoop/step.ts';
import { isHidden, partName } from '../../protocol/folder-format.ts';
import { lastName, pathPart } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';
import { codecSuffixOf, conversionStep, placeInputs, suffixFor, type Reader } from '../cluster/place-inputs.ts';
import { isPlain, workerNode } from '../cluster/site.ts';
import type { Staging } from '../cluster/staging.ts';
import type { EngineSettings, Placed, Workload } from '../engine.ts';
import { CLASSES, type HadoopStep } from './flags.ts';

/** Steps as Hadoop will get them. `run` submits them and `explain` prints them. */
export interface Submission {
  staging: Staging;
  /** The job's own steps, after the conversion if there is one. */
  steps: HadoopStep[];
  /** The folders that hold results and notes. */
  outputs: string[];
  /** The Node program, as tasks call it. */
  node: string;
  /** Makes a step ready to submit. What it ships is added to the staging folder. */
  prepare(step: HadoopStep): HadoopStep;
  /** The user's name for the file that a map task read, given the task's number and Hadoop's name for its split. */
  inputOf(step: Step, task: number, split: Split | undefined): Split | undefined;
}

export interface Split {
  file: string;
  start?: number;
  length?: number;
}

const DEFAULTS = {
  // Hadoop gives the JVM four fifths of a container, which leaves too little for the script that does the work.
  'mapreduce.job.heap.memory-mb.ratio': '0.5',
  // Every property becomes a variable, and a list of many inputs is longer than a variable may be.
  'stream.jobconf.truncate.limit': '20000',
};
// Some clusters compress by default, and parts are read as text.
const REQUIRED = { 'mapreduce.output.fileoutputformat.compress': 'false' };

/** Places the inputs, and later hands `finish` the steps. */
export function placeOnHadoop<Result>(
  workload: Workload,
  settings: EngineSettings,
  staging: Staging,
  finish: (submission: Submission) => Result | Promise<Result>,
): Placed<Result> {
  const node = workerNode(settings);
  const converted = `${staging.folder}/converted`;
  const reader = readerFor(staging, converted);
  const { files, conversions } = placeInputs(workload, reader, staging);
  const requests = conversions.map(({ request }) => `${request}\n`).join('');
  const first = requests ? [convertInMaps(staging.addText('conversions', requests), converted, node.program)] : [];
  const sizes = new Map(files.map(({ path, size }) => [path, size]));

  const prepare = (step: HadoopStep): HadoopStep => ({
    ...step,
    files: [...step.files, ...node.files].map(reader.ship),
    properties: {
      'mapreduce.job.name': `mrpipe ${workload.name}: ${step.name}`,
      ...DEFAULTS,
      // A task's JVM may have no locale, and would then spoil the name of the input file that it passes on.
      ...(step.inputs.some((path) => /[^ -~]/.test(path)) && { 'mapreduce.map.env.LC_ALL': 'C.UTF-8' }),
      ...underCurrentNames(settings.properties),
      ...REQUIRED,
      ...step.properties,
    },
  });

  const withSplits = (step: Step): Step => {
    const bytes = step.inputs.reduce((total, path) => total + (sizes.get(path) ?? 0), 0);
    return { ...step, properties: { ...splitting(bytes, workload.splitSize, staging), ...step.properties } };
  };
  const inputOf: Submission['inputOf'] = (step, task, split) => {
    if (step.output === converted) return { file: conversions[task].file.name };
    const read = split && files.find(({ path }) => pathPart(path) === pathPart(split.file));
    if (!read) return split;
    // An offset into a converted copy would mislead.
    return read.path.startsWith(converted) ? { file: read.name } : { ...split, file: read.name };
  };

  return {
    placement: staging.placement('hadoop', node.program),
    files,
    take(own) {
      const steps = [...first, ...own.map(withSplits)].map(prepare);
      return finish({ staging, steps, outputs: own.map(({ output }) => output), node: node.program, prepare, inputOf });
    },
  };
}

/** Hadoop misreads many characters in a path, so whatever is staged gets a plain, numbered name. */
function readerFor(staging: Staging, converted: string): Reader & { ship: (file: ShippedFile) => ShippedFile } {
  const names = new Map<string, string>();
  const nameFor = (path: string, ending: string): string => {
    const key = `${ending}\0${path}`;
    if (!names.has(key)) names.set(key, `${names.size + 1}-${ending}`);
    return names.get(key) as string;
  };
  const isUsable = (path: string): boolean =>
    isPlain(path) && !isHidden(lastName(path)) && (isRemote(path) || staging.tasksRunHere);
  const opens = (path: string): boolean => isRemote(path) || isUsable(path);
  return {
    name: 'Hadoop',
    opens,
    readsInPlace: (file) =>
      opens(file.path) &&
      (!file.layout || (!isHidden(lastName(file.path)) && codecSuffixOf(file.path) === suffixFor(file))),
    // An input that is on the cluster is never copied, as tasks convert it in parallel.
    stagedName: ({ path }, suffix) => (isRemote(path) ? undefined : nameFor(path, `input${suffix}`)),
    convertedPath: (_file, _number, earlier) => `${converted}/${partName(earlier)}`,
    ship({ path, name }) {
      if (path.startsWith(`${staging.folder}/`) || isUsable(path)) return { path, name };
      return { path: staging.add(nameFor(path, name.replace(/[^\w.-]/g, '_')), path), name };
    },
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
