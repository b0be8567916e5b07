import { join } from 'node:path';
import { partName } from '../../protocol/folder-format.ts';
import type { Task } from './task.ts';

/** How a step's records get from its inputs to its part files. */
export interface Dataflow {
  /** Whether the reducers read the step's inputs as they are, so that no map task need run. */
  skipsMaps?: boolean;
  map(task: Task): Promise<void>;
  reduce(task: Task): Promise<void>;
}

export function partPathOf({ run, id }: Task): string {
  return join(run.step.output, partName(id.number));
}
