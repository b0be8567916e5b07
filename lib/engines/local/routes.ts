import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Step } from '../../hadoop/step.ts';
import type { PlannedStep } from '../../job/steps.ts';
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
 * Their part files then keep only the notes, unless something else may read them. If one of those steps ran in an
 * earlier round, or itself has no route, the step has none: it then reads the part files, as any streaming job does.
 */
export function routesOf(steps: readonly PlannedStep[], scratch: string): (Route | undefined)[] {
  const routes = new Map<string, Omit<Route, 'output'>>();
  for (const step of steps) {
    const isFed = step.mapper?.join() === 'cat';
    if (isFed && !(step.reducers > 0 && step.inputs.every((path) => routes.has(path)))) continue;
    const shuffle = step.reducers > 0 ? new Shuffle(step, join(scratch, `shuffle-${step.number}`)) : undefined;
    routes.set(step.output, { shuffle, isFed });
  }
  return steps.map(({ output, isKept }) => {
    const shuffles = steps.flatMap((reader) => {
      const { shuffle, isFed } = routes.get(reader.output) ?? {};
      return shuffle && isFed ? reader.inputs.filter((path) => path === output).map(() => shuffle) : [];
    });
    const isReadAsFiles = steps.some(
      (reader) =>
        reader.files.some(({ path }) => path === output) ||
        (!routes.get(reader.output)?.isFed && reader.inputs.includes(output)),
    );
    const route = routes.get(output);
    return (
      route && {
        ...route,
        output: { shuffles, prints: isKept || isReadAsFiles || shuffles.length === 0 ? 'all' : 'notes' },
      }
    );
  });
}
