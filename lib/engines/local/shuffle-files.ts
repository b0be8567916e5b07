import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import type { Task } from './task.ts';

/** The map output that waits for each reducer. Tasks share a file for each slot, so that files stay few. */
export class ShuffleFiles {
  private readonly byPartition = new Map<number, Set<string>>();
  private readonly sizesBefore = new WeakMap<Task, Map<string, number>>();

  /** The file that a task appends to. It exists from now on. */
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
