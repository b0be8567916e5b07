import { lstatSync, realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { Failure } from '../base/errors.ts';
import { LAZY_OUTPUT } from '../engines/local/records/part-writer.ts';
import { aggregates } from '../engines/local/records/reduce.ts';
import { splitCommand } from '../hadoop/command-string.ts';
import { integerOf } from '../hadoop/properties.ts';
import type { Command, Step } from '../hadoop/step.ts';
import type { StoredFile } from '../storage/storage.ts';
import { classPropertiesOf, isClassName, refuseJava } from './classes.ts';
import { badUsage, type Flags, localPathOf, SUBMIT_FAILED, type Warn } from './command-line.ts';
import { environmentOf, propertiesOf } from './configuration.ts';
import { listInputs, statsOf } from './list-inputs.ts';
import { shippedBy } from './shipped-files.ts';
import { warnOfLikelyMistakes } from './warnings.ts';

export interface StreamingJob {
  step: Step;
  /** The step's inputs. */
  files: StoredFile[];
}

/** The job that a command line describes, checked as Hadoop checks one that is submitted. */
export async function streamingJobOf(flags: Flags, warn: Warn): Promise<StreamingJob> {
  if (!flags.input) throw badUsage('-input is needed.');
  if (!flags.output?.[0]) throw badUsage('-output is needed.');
  const properties = await jobPropertiesOf(flags, warn);
  const reducers = reducersOf(flags, properties);
  const isAggregate = aggregates({ properties });
  const step: Step = {
    name: properties['mapreduce.job.name'],
    inputs: [],
    output: localPathOf(flags.output[0], '-output'),
    mapper: commandOf(flags, 'mapper'),
    combiner: reducers === 0 || isAggregate ? undefined : commandOf(flags, 'combiner'),
    reducer: reducers === 0 || isAggregate ? undefined : commandOf(flags, 'reducer'),
    keyFields: integerOf(properties, 'stream.num.map.output.key.fields', 1),
    reducers,
    ...shippedBy(flags, warn),
    env: environmentOf(flags, warn),
    properties,
  };
  if (!step.mapper && 'textinputformat.record.delimiter' in properties) {
    throw badUsage('textinputformat.record.delimiter needs a -mapper here, such as cat.');
  }
  warnOfLikelyMistakes(flags, step, warn);
  if (exists(step.output)) {
    throw new Failure(
      `the output ${flags.output[0]} already exists. Remove it, or choose another -output.`,
      SUBMIT_FAILED,
    );
  }
  const files = listInputs(flags.input, properties);
  return { files, step: { ...step, inputs: files.map(({ path }) => path) } };
}

async function jobPropertiesOf(flags: Flags, warn: Warn): Promise<Record<string, string>> {
  const properties = { ...(await propertiesOf(flags, warn)), ...classPropertiesOf(flags) };
  refuseJava(flags, properties);
  const fileSystem = flags.dfs?.[0] ?? flags.fs?.[0] ?? properties['fs.defaultFS'] ?? 'local';
  if (!/^(local$|file:)/.test(fileSystem)) {
    throw new Failure(
      `the file system ${fileSystem} is a cluster's, and mrpipe streaming reaches only local files.`,
      SUBMIT_FAILED,
    );
  }
  if (flags.jt?.[0] === 'local') properties['mapreduce.framework.name'] = 'local';
  for (const [role, place] of [
    ['mapper', 'map'],
    ['combiner', 'combine'],
    ['reducer', 'reduce'],
  ] as const) {
    const text = flags[role]?.[0];
    if (text) properties[`stream.${place}.streamprocessor`] = new URLSearchParams({ '': text }).toString().slice(1);
  }
  const qualified = (path: string): string => `file:${localPathOf(path, 'the path')}`;
  properties['mapreduce.input.fileinputformat.inputdir'] = (flags.input ?? []).map(qualified).join();
  properties['mapreduce.output.fileoutputformat.outputdir'] = qualified(flags.output?.[0] ?? '');
  if (flags.lazyOutput) properties['mapred.output.format.class'] = LAZY_OUTPUT;
  return properties;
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
  if (text === undefined || isClassName(text)) return undefined;
  // A script shipped with the older -file may be named by its local path, which Hadoop turns into its base name.
  const [program] = text.split(' ');
  const isShipped = flags.file?.some(
    (file) => exists(program) && exists(file) && realpathSync(file) === realpathSync(program),
  );
  const command = splitCommand(isShipped ? basename(program) + text.slice(program.length) : text);
  if (command.length === 0) throw badUsage(`-${role} is empty.`);
  return command;
}

function exists(path: string): boolean {
  return statsOf(path, lstatSync) !== undefined;
}
