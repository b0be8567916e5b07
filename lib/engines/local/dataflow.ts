import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { partName } from '../../protocol/folder-format.ts';
import type { Task } from './task.ts';

/** How a step's records get from its inputs to its part files. */
export interface Dataflow {
  /** Whether earlier steps have filled the shuffle, so that no map task need run. */
  skipsMaps?: boolean;
  /** The bytes that wait for a reducer, if they are not in the step's `ShuffleFiles`. */
  sizeOf?(partition: number): number;
  map(task: Task): Promise<void>;
  reduce(task: Task): Promise<void>;
}

export function partPathOf({ run, id }: Task): string {
  return join(run.step.output, partName(id.number));
}

/** The map output that waits for each reducer. The tasks of one slot share a file, which keeps the files few. */
export class ShuffleFiles {
  private readonly byPartition = new Map<number, Set<string>>();
  private readonly sizesBefore = new WeakMap<Task, Map<string, number>>();

  /** The file that a task appends to, which this creates if need be. */
  fileFor(task: Task, partition: number): string {
    const path = join(task.run.folder, `shuffle-${partition}-${task.id.slot}`);
    const sizes = this.sizesBefore.get(task) ?? new Map<string, number>();
    if (!sizes.has(path)) {
      appendFileSync(path, '');
      this.sizesBefore.set(task, sizes.set(path, statSync(path).size));
      this.add(partition, path);
    }
    return path;
  }

  add(partition: number, path: string): void {
    this.byPartition.set(partition, (this.byPartition.get(partition) ?? new Set<string>()).add(path));
  }

  /** Takes back what a failed attempt wrote. */
  rollBack(task: Task): void {
    for (const [path, size] of this.sizesBefore.get(task) ?? []) truncateSync(path, size);
  }

  filesOf(partition: number): string[] {
    return [...(this.byPartition.get(partition) ?? [])];
  }

  sizeOf(partition: number): number {
    return this.filesOf(partition).reduce((sum, path) => sum + statSync(path).size, 0);
  }
}
