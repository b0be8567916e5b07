import { Failure } from '../base/errors.ts';
import { shortened } from '../base/text.ts';

/** What is known of a failed task, on any engine. */
export interface TaskFailure {
  step: string;
  /** Such as `map task 3`, or Hadoop's own name for the attempt. */
  task: string;
  input?: { file: string; start?: number; length?: number };
  /** The record at fault: its number in the task's input, or its text. */
  record?: number | string;
  exitCode?: number;
  signal?: string;
  /** What went wrong, as a clause. It takes the place of the exit code or signal. */
  cause?: string;
  stderr: string;
  /** It was a reducer to which no record went. */
  hadNoInput?: boolean;
  /** What to do next, in whole sentences. */
  advice?: string;
}

/** The step in which a cluster converts the inputs that it cannot read by their lines. */
export const CONVERSION_STEP = 'convert';

const FIRST_LINES = 5;
const LAST_LINES = 25;
const LONGEST_LINE = 1000;

const SIGNAL_ADVICE: Record<string, string> = {
  SIGKILL: 'Unless someone killed it, the system did, for using too much memory.',
  SIGXFSZ: 'A file grew past the limit that `ulimit -f` sets.',
};

/** A run that ended with a failed task. What is known of the task is also in its properties, for a program. */
export class TaskFailed extends Failure {
  declare readonly step: string;
  /** The script's own. `exitCode` is the command's, which is 1 however the script ended. */
  readonly scriptExitCode: number | undefined;

  constructor(failure: TaskFailure) {
    super(describeTaskFailure(failure));
    const { exitCode, ...known } = failure;
    this.scriptExitCode = exitCode;
    Object.assign(this, known);
  }
}

/** The one form of a failed task's report. The script's own words come first, as they usually say it all. */
export function describeTaskFailure(failure: TaskFailure): string {
  const { step, task, input, record, signal } = failure;
  const said = excerpt(failure.stderr);
  const ending = `${task} of step ${step} failed: ${causeOf(failure)}.`;
  const advice = failure.advice ?? SIGNAL_ADVICE[signal ?? ''];
  return [
    ...(said.length > 0 ? [`${ending} Its stderr:`, '', ...said.map((line) => `    ${line}`), ''] : [ending]),
    ...(input ? [`  input: ${placeOf(input)}`] : []),
    ...(record === undefined ? [] : [`  record: ${shortened(String(record), LONGEST_LINE)}`]),
    ...(advice ? [advice] : []),
  ]
    .join('\n')
    .trimEnd();
}

function causeOf({ cause, signal, exitCode }: TaskFailure): string {
  if (cause) return cause.replace(/\.$/, '');
  if (signal) return `it was killed by ${signal}`;
  return exitCode === undefined ? 'no reason was given' : `it ended with exit code ${exitCode}`;
}

function placeOf({ file, start, length }: NonNullable<TaskFailure['input']>): string {
  if (start === undefined) return file;
  return `${file}, ${length === undefined ? '' : `${length} bytes `}from offset ${start}`;
}

function excerpt(stderr: string): string[] {
  if (stderr.trim() === '') return [];
  const lines = stderr
    .replace(/^[\r\n]+|\s+$/g, '')
    .split(/\r\n|[\r\n]/)
    .map((line) => shortened(line, LONGEST_LINE));
  const leftOut = lines.length - FIRST_LINES - LAST_LINES;
  if (leftOut <= 1) return lines;
  return [...lines.slice(0, FIRST_LINES), '[...]', ...lines.slice(-LAST_LINES)];
}
