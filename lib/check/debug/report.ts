import { LF } from '../../base/lines.ts';
import { counted, withCommas } from '../../base/numbers.ts';
import { describeTaskFailure, type TaskFailure } from '../../engines/task-failure.ts';
import { visibleLine } from '../difference.ts';
import type { Finding } from './investigate.ts';
import { sizeOf, type Window } from './search.ts';
import type { Trials } from './trial.ts';

// Of more than twice this many records, only so many at each end are shown.
const SHOWN_AT_EACH_END = 10;

/** The records at fault, the script's failure on them, and what is left in `folder`. */
export async function describeFinding(
  finding: Finding,
  failure: TaskFailure,
  { recording, runs }: Trials,
  folder: { input: string; script: string },
): Promise<string> {
  const { verdict, window, symptom } = finding;
  const { role } = recording.script;
  const isRepeated = verdict !== 'unrepeated';
  // The engine could only guess that the order of values was at fault, and one record has no order.
  const isRefuted = isRepeated && sizeOf(window) <= 1 && failure.advice?.includes('order of values');
  const advice = isRefuted ? undefined : failure.advice;
  const told = isRepeated ? { ...failure, input: undefined, stderr: symptom.stderr, advice } : failure;
  const holds = verdict === 'no input' ? 'is empty' : `holds ${counted(sizeOf(window), 'record')}`;
  return [
    headline(finding, role),
    ...(isRepeated && sizeOf(window) > 0 ? [await listing(finding)] : []),
    describeTaskFailure(told),
    ...(finding.stoppedBy ? [whyStopped(finding)] : []),
    `The search took ${counted(runs, 'run')}. ${folder.input} ${holds}. To run the ${role} on it again: ${folder.script}`,
  ].join('\n\n');
}

function headline({ verdict, window, symptom }: Finding, role: string): string {
  const fails = symptom.ending === 'timeout' ? 'hangs' : 'fails';
  if (verdict === 'no input') return `The ${role} ${fails} with no input at all, so no record is at fault.`;
  if (verdict === 'unrepeated') {
    return /^(\d+|SIG\w+|timeout)$/.test(symptom.ending)
      ? `The ${role} does not fail again in that way on the same input. Look for a cause outside it, such as chance, the clock, memory, a file, or the chunks of its stdin, which mrpipe shake varies.`
      : `The ${role} does not fail again by itself, so no record is blamed. This is why its task failed:`;
  }
  const size = window.end - window.start;
  const these = size === 1 ? 'this record' : `these ${withCommas(size)} consecutive records`;
  const records = window.withFirst ? `${these}, after its first, which it needs too` : these;
  return verdict === 'unsteady'
    ? `The ${role} failed on ${records}, and then did not fail again. It fails by chance, so no record may be at fault:`
    : `The ${role} ${fails} on ${records}:`;
}

async function listing({ input, window }: Finding): Promise<string> {
  const numbers = numbersShown(window);
  const labels = await input.labelsOf(numbers);
  const lines = numbers.map((number, at) => {
    const record = input.records.at(number);
    return `${labels[at]}: ${visibleLine(record.at(-1) === LF ? record.subarray(0, -1) : record)}`;
  });
  const hidden = sizeOf(window) - numbers.length;
  if (hidden > 0) lines.splice(-SHOWN_AT_EACH_END, 0, `[${counted(hidden, 'more record')}]`);
  return lines.map((line) => `    ${line}`).join('\n');
}

function numbersShown({ start, end, withFirst }: Window): number[] {
  const near = Array.from({ length: SHOWN_AT_EACH_END }, (_, at) => [start + at, end - 1 - at]).flat();
  const inside = [...new Set(near)].filter((number) => number >= start && number < end).sort((a, b) => a - b);
  return withFirst ? [0, ...inside] : inside;
}

function whyStopped({ stoppedBy, symptom }: Finding): string {
  const stopped = `The search stopped early, at its limit of ${stoppedBy === 'runs' ? 'runs' : 'time'}, so fewer records may fail too.`;
  return symptom.ending === 'timeout'
    ? `${stopped} Each run that hangs lasts the task's timeout, so lower that, as with -D mapreduce.task.timeout=5000.`
    : stopped;
}
