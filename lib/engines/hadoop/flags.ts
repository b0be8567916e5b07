import { UsageError } from '../../base/errors.ts';
import { formatConfiguration } from '../../hadoop/properties.ts';
import type { Command, ShippedFile, Step } from '../../hadoop/step.ts';
import type { PlannedStep } from '../../job/steps.ts';
import { encodedUri, literal, qualified } from '../../storage/hadoop/paths.ts';

/** A step, with what only a real cluster needs of one. */
export interface HadoopStep extends Step, Pick<PlannedStep, 'mappers'> {
  inputFormat?: string;
}

export const CLASSES = 'org.apache.hadoop.mapred.lib';

/** The words after `hadoop jar JAR`, a flag and its value to a list. Generic options come first, as Hadoop demands. */
export function flagsOf(step: HadoopStep): string[][] {
  const { keyFields, partitionFields } = step;
  const properties = {
    ...step.properties,
    ...(keyFields > 1 && { 'stream.num.map.output.key.fields': `${keyFields}` }),
    ...(partitionFields && { 'mapreduce.partition.keypartitioner.options': `-k1,${partitionFields}` }),
  };
  const flag = (name: string, value: string | undefined): string[][] => (value ? [[name, value]] : []);
  return [
    ...Object.entries(properties).map(([name, value]) => ['-D', `${name}=${value}`]),
    ...flag('-files', shippedList(step.files)),
    ...flag('-archives', shippedList(step.archives)),
    ...step.inputs.map((path) => ['-input', inputGlob(path)]),
    ['-output', qualified(step.output)],
    ...flag('-inputformat', step.inputFormat),
    ...flag('-mapper', commandString(step.mapper)),
    ...flag('-combiner', commandString(step.combiner)),
    ...flag('-reducer', commandString(step.reducer)),
    ...flag('-partitioner', partitionFields ? `${CLASSES}.KeyFieldBasedPartitioner` : undefined),
    ['-numReduceTasks', `${step.reducers}`],
    ...Object.entries(step.env).map(([name, value]) => ['-cmdenv', `${name}=${value}`]),
  ];
}

/** `-input` is cut at commas, except inside braces. */
export function inputGlob(path: string): string {
  return literal(qualified(path)).replaceAll(',', '{\\,}');
}

function shippedList(files: readonly ShippedFile[]): string {
  return files.map(({ path, name }) => `${encodedUri(path)}#${name}`).join();
}

/** Hadoop knows quotes but no escapes, so a word can hold one kind of quote only. */
function commandString(command: Command | undefined): string | undefined {
  return command
    ?.map((word) => {
      if (!/[ '"]/.test(word)) return word;
      if (!word.includes("'")) return `'${word}'`;
      if (!word.includes('"')) return `"${word}"`;
      throw new UsageError(`Hadoop cannot run a command with both kinds of quote in one word: ${word}. Rename it.`);
    })
    .join(' ');
}

// Longer lists would come near the limits of a command line.
const LONGEST_LISTS = 30_000;

/** Moves a step's lists of files into the text of a `-conf` file, if they are too long for flags. */
export function withShortLists(step: HadoopStep): { step: HadoopStep; configuration?: string } {
  const files = shippedList(step.files);
  if (step.inputs.join().length + files.length <= LONGEST_LISTS) return { step };
  // One `-input` is required, and is added to the property, which has an escape of its own for its commas.
  const inputs = step.inputs.slice(0, -1).map((path) => inputGlob(path).replace(/[\\,]/g, '\\$&'));
  const properties = { 'mapreduce.input.fileinputformat.inputdir': inputs.join(), tmpfiles: files };
  const filled = Object.entries(properties).filter(([, value]) => value !== '');
  return {
    step: { ...step, inputs: step.inputs.slice(-1), files: [] },
    configuration: formatConfiguration(Object.fromEntries(filled)),
  };
}
