import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Step } from '../../hadoop/step.ts';
import type { Partitioning, ShuffleOrders, SortedRun } from '../../protocol/shuffle.ts';

/** The sorted runs that wait for one step's reducers. */
export class Shuffle {
  readonly partitioning: Partitioning;
  /** Holds the runs. */
  readonly folder: string;
  private readonly runs: SortedRun[][];

  constructor({ reducers, keyFields, partitionFields }: Step, folder: string) {
    this.partitioning = { reducers, keyFields, partitionFields };
    this.folder = folder;
    this.runs = Array.from({ length: reducers }, () => []);
    mkdirSync(folder);
  }

  add(byPartition: readonly SortedRun[][]): void {
    byPartition.forEach((runs, partition) => this.runs[partition].push(...runs));
  }

  runsOf(partition: number): SortedRun[] {
    return this.runs[partition];
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Where a script's lines go. */
export interface Destination {
  shuffles: Shuffle[];
  prints: ShuffleOrders['prints'];
}

/** How a step of our own scripts gets its records, and where its output goes. */
export interface Route {
  /** Absent if the step has no reducers. */
  shuffle?: Shuffle;
  /** The steps before it fill its shuffle, so it has no map tasks. */
  isFed: boolean;
  output: Destination;
}

/**
 * A step whose mapper would only copy earlier steps' records gets them as runs, straight from those steps' tasks.
 * Their part files then keep only the notes, unless something else reads them.
 */
export function routesOf(steps: readonly Step[], scratch: string): Route[] {
  const outputs = steps.map(({ output }) => output);
  const routes = steps.map((step, index) => ({
    shuffle: step.reducers > 0 ? new Shuffle(step, join(scratch, `shuffle-${index + 1}`)) : undefined,
    isFed: step.reducers > 0 && step.mapper?.join() === 'cat' && step.inputs.every((path) => outputs.includes(path)),
  }));
  return routes.map((route, index) => {
    const isOurs = (path: string): boolean => path === outputs[index];
    const shuffles = routes.flatMap(({ shuffle, isFed }, reader) =>
      shuffle && isFed ? steps[reader].inputs.filter(isOurs).map(() => shuffle) : [],
    );
    const isReadAsFiles = steps.some(
      ({ inputs, files }, reader) =>
        files.some(({ path }) => isOurs(path)) || (!routes[reader].isFed && inputs.some(isOurs)),
    );
    return { ...route, output: { shuffles, prints: isReadAsFiles || shuffles.length === 0 ? 'all' : 'notes' } };
  });
}
