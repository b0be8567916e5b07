import { TASK_VARIABLES } from '../protocol/task-environment.ts';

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

/** Undefined where no job's plan started this script. */
export function givenStepRules(): StepRules | undefined {
  const [keyFields, partitionFields, writer] = process.env[TASK_VARIABLES.step]?.split(':') ?? [];
  if (!writer) return undefined;
  return {
    keyFields: Number(keyFields),
    partitionFields: Number(partitionFields),
    writer: writer as StepRules['writer'],
  };
}
