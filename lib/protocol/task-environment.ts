/** The variables through which an engine talks to mrpipe's own scripts. */
export const TASK_VARIABLES = {
  /** Set by every engine but the pipe: input is sorted, and the task sees only a share of the rows. */
  engine: 'MRPIPE_TASK_ENGINE',
  /** The step's number, set when the launcher will collect notes. Without it, counts and rejects go to stderr. */
  notes: 'MRPIPE_TASK_NOTES',
  /** What the step promises its scripts: see lib/script/step-rules.ts. */
  step: 'MRPIPE_TASK_STEP',
  /** What the launcher sniffed of each input file: see lib/script/sources.ts. */
  sources: 'MRPIPE_TASK_SOURCES',
  /** Names a JSON file of `FileRange`s, which the mapper reads instead of stdin. */
  ranges: 'MRPIPE_TASK_RANGES',
  /** Set when each input line starts with its file's path or URI and a tab, as on Spark and Hive. */
  taggedLines: 'MRPIPE_TASK_TAGGED_LINES',
  /** What to call stdin in messages. */
  inputName: 'MRPIPE_TASK_INPUT_NAME',
} as const;

/** What a step promises its scripts, so that one which assumes more fails on the laptop instead of on the cluster. */
export interface StepRules {
  /** How many leading fields the shuffle sorts by. */
  keyFields: number;
  /** Records that share this many fields reach one reducer. 0 where there is always a single reducer. */
  partitionFields: number;
  /** Which of its scripts writes the job's result. */
  writer: 'mapper' | 'reducer' | 'neither';
}

export function encodeStepRules({ keyFields, partitionFields, writer }: StepRules): string {
  return [keyFields, partitionFields, writer].join(':');
}
