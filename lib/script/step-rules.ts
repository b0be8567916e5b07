import { TASK_VARIABLES, type StepRules } from '../protocol/task-environment.ts';

export { encodeStepRules } from '../protocol/task-environment.ts';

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
