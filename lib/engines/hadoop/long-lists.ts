import { inputGlob, shippedList, type HadoopStep } from './flags.ts';

// A step with more would come near the limits of a command line.
const LONGEST_LISTS = 30_000;

/** Moves a step's lists of files into the text of a `-conf` file, if they are too long for flags. */
export function withShortLists(step: HadoopStep): { step: HadoopStep; configuration?: string } {
  const files = shippedList(step.files);
  if (step.inputs.join().length + files.length <= LONGEST_LISTS) return { step };
  // One `-input` is required, and is added to the property, which has an escape of its own for its commas.
  const inputs = step.inputs.slice(0, -1).map((path) => inputGlob(path).replace(/[\\,]/g, '\\$&'));
  const properties = { 'mapreduce.input.fileinputformat.inputdir': inputs.join(), tmpfiles: files };
  const elements = Object.entries(properties)
    .filter(([, value]) => value !== '')
    .map(([name, value]) => `<property><name>${name}</name><value>${xmlText(value)}</value></property>\n`);
  return {
    step: { ...step, inputs: step.inputs.slice(-1), files: [] },
    configuration: `<configuration>\n${elements.join('')}</configuration>\n`,
  };
}

function xmlText(text: string): string {
  return text.replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`);
}
