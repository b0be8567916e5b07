import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { Failure } from '../base/errors.ts';
import { isTaken } from '../base/files.ts';
import { aggregates } from '../engines/local/records/reduce.ts';
import { splitCommand } from '../hadoop/command-string.ts';
import { LAZY_FORMAT, LAZY_OUTPUT } from '../hadoop/formats.ts';
import { splitPathList } from '../hadoop/globs.ts';
import { integerOf } from '../hadoop/properties.ts';
import type { Command, Step } from '../hadoop/step.ts';
import { classPropertiesOf, refuseComparator, refuseJava } from './classes.ts';
import { badUsage, type Flags, type Warn } from './command-line.ts';
import { environmentOf, propertiesOf } from './configuration.ts';
import { checkFatalSettings } from './fatal-settings.ts';
import { FileSystems, type Location, SUBMIT_FAILED, userName } from './file-systems.ts';
import { type InputFile, listInputs } from './list-inputs.ts';
import { shippedBy } from './shipped-files.ts';
import { isClassName } from './unknown-class.ts';
import { warnOfLikelyMistakes } from './warnings.ts';

const INPUTS = 'mapreduce.input.fileinputformat.inputdir';

export interface StreamingJob {
  step: Step;
  /** The step's inputs. */
  files: InputFile[];
  output: Location;
}

/** What a sandbox adds to the jobs that are submitted in it. */
export interface Cluster {
  /** The folder that stands for HDFS. */
  root: string;
  /** As in its `*-site.xml` files. */
  properties: Record<string, string>;
  /** What every task has in its environment. */
  env: Record<string, string>;
}

/** The job that a command line describes, checked as Hadoop checks one that is submitted. */
export async function streamingJobOf(flags: Flags, warn: Warn, cluster?: Cluster): Promise<StreamingJob> {
  if (!flags.input) throw badUsage('-input is needed.');
  if (!flags.output?.[0]) throw badUsage('-output is needed.');
  const properties = await propertiesOf(flags, cluster?.properties ?? {}, warn);
  Object.assign(properties, classPropertiesOf(flags), commandPropertiesOf(flags));
  if (flags.files) properties.tmpfiles = flags.files[0];
  const reducers = reducersOf(flags, properties);
  refuseJava(flags, properties, reducers);
  if (flags.lazyOutput) writeLazily(properties);
  const fileSystems = new FileSystems(properties['fs.defaultFS'], cluster?.root);
  const patterns = [...inputsIn(properties[INPUTS]), ...flags.input];
  const output = fileSystems.locate(flags.output[0]);
  const isAggregate = aggregates({ properties });
  const step: Step = {
    name: properties['mapreduce.job.name'],
    inputs: [],
    output: output.disk,
    mapper: commandOf(flags, 'mapper'),
    combiner: reducers === 0 || isAggregate ? undefined : commandOf(flags, 'combiner'),
    reducer: reducers === 0 || isAggregate ? undefined : commandOf(flags, 'reducer'),
    keyFields: integerOf(properties, 'stream.num.map.output.key.fields', 1),
    reducers,
    ...shippedBy(flags, properties, fileSystems, warn),
    env: { ...cluster?.env, ...environmentOf(flags, warn) },
    properties,
    ...(cluster && properties['mapreduce.framework.name'] === 'local' && { workingFolder: process.cwd() }),
  };
  refuseComparator(step);
  checkFatalSettings(step, warn);
  warnOfLikelyMistakes(flags, step, warn);
  if (isTaken(step.output)) throw outputExists(output, flags.output[0]);
  const files = listInputs(patterns, properties, fileSystems);
  Object.assign(properties, {
    [INPUTS]: patterns
      .flatMap(splitPathList)
      .map((pattern) => fileSystems.locate(pattern).address)
      .join(),
    'mapreduce.input.fileinputformat.numinputfiles': String(files.length),
    'mapreduce.output.fileoutputformat.outputdir': output.address,
    'mapreduce.job.working.dir': fileSystems.locate('.').address,
    'mapreduce.job.user.name': userName(),
    'user.name': userName(),
  });
  const addresses = Object.fromEntries(files.map(({ path, address }) => [path, address]));
  return { files, output, step: { ...step, addresses, inputs: files.map(({ path }) => path) } };
}

function outputExists({ isLocal, address }: Location, given: string): Failure {
  const message = isLocal
    ? `the output ${given} already exists. Remove it`
    : `Output directory ${address} already exists. Remove it with hadoop fs -rm -r`;
  return new Failure(`${message}, or choose another -output.`, SUBMIT_FAILED);
}

// `-input` adds to this property, in which a backslash hides a comma that is no separator.
function inputsIn(list: string = ''): string[] {
  return (list.match(/(?:\\.|[^,])+/gs) ?? []).map((path) => path.replace(/\\([\\,])/g, '$1'));
}

function commandPropertiesOf(flags: Flags): Record<string, string> {
  const commands = { map: flags.mapper?.[0], combine: flags.combiner?.[0], reduce: flags.reducer?.[0] };
  return Object.fromEntries(
    Object.entries(commands).flatMap(([place, text]) =>
      text ? [[`stream.${place}.streamprocessor`, new URLSearchParams({ '': text }).toString().slice(1)]] : [],
    ),
  );
}

function writeLazily(properties: Record<string, string>): void {
  properties[LAZY_FORMAT] = properties['mapred.output.format.class'];
  properties['mapred.output.format.class'] = LAZY_OUTPUT;
}

function reducersOf(flags: Flags, properties: Record<string, string>): number {
  const given = flags.numReduceTasks?.[0];
  if (given !== undefined && !/^\+?\d+$/.test(given)) throw badUsage(`-numReduceTasks takes a count, not "${given}".`);
  if (flags.reducer?.[0] === 'NONE') return 0;
  const reducers = given === undefined ? integerOf(properties, 'mapreduce.job.reduces', 1) : Number(given);
  if (reducers < 0 || reducers > 99_999) throw badUsage(`${reducers} is no number of reducers that can run here.`);
  return reducers;
}

function commandOf(flags: Flags, role: 'mapper' | 'combiner' | 'reducer'): Command | undefined {
  const text = flags[role]?.[0];
  // Hadoop keeps no empty property, so an empty reducer or combiner passes its records on.
  if (text === undefined || isClassName(text) || (text === '' && role !== 'mapper')) return undefined;
  // A script shipped with the older -file may be named by its local path, which Hadoop turns into its base name.
  const [program] = text.split(' ');
  const isShipped = flags.file?.some(
    (file) => isTaken(program) && isTaken(file) && realpathSync(file) === realpathSync(program),
  );
  const command = splitCommand(isShipped ? basename(program) + text.slice(program.length) : text);
  if (command.length === 0) throw badUsage(`-${role} is empty.`);
  return command;
}
