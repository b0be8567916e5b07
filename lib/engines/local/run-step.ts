import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Step } from '../../hadoop/step.ts';
import { type Dataflow, ShuffleFiles } from './dataflow.ts';
import { runDataflow } from './run-dataflow.ts';
import { runPhase } from './run-phase.ts';
import { Counts, type StepOptions, type StepRun } from './step-run.ts';
import type { Workers } from './workers.ts';

// The map phase's share of the progress bar, in a step that has both phases.
const MAP_SHARE = 0.7;

let stepsRun = 0;

/** Executes a step as a cluster would, and leaves its part files in `step.output`. */
export async function runStep(step: Step, workers: Workers, options: StepOptions): Promise<Counts> {
  const folder = mkdtempSync(join(workers.run.scratch, 'tasks-'));
  const id = `${Date.now()}_${String(++stepsRun).padStart(4, '0')}`;
  const run: StepRun = { ...options, step, workers, folder, id, counts: new Counts() };
  const shuffle = new ShuffleFiles();
  const dataflow = await dataflowOf(run, shuffle);
  const mapShare = step.reducers === 0 ? 1 : dataflow.skipsMaps ? 0 : MAP_SHARE;
  mkdirSync(step.output, { recursive: true });
  await runPhase(run, {
    kind: 'map',
    sizes: dataflow.skipsMaps ? [] : run.maps.map((ranges) => ranges.reduce((sum, { length }) => sum + length, 0)),
    work: (task) => dataflow.map(task),
    rollBack: (task) => shuffle.rollBack(task),
    onProgress: (label, fraction) => run.onProgress(label, fraction * mapShare),
  });
  await runPhase(run, {
    kind: 'reduce',
    sizes: Array.from(
      { length: step.reducers },
      (_, partition) => dataflow.sizeOf?.(partition) ?? shuffle.sizeOf(partition),
    ),
    work: (task) => dataflow.reduce(task),
    onProgress: (label, fraction) => run.onProgress(label, mapShare + fraction * (1 - mapShare)),
  });
  for (const path of [folder, join(step.output, '_temporary')]) rmSync(path, { recursive: true, force: true });
  run.route?.shuffle?.remove();
  return run.counts;
}

async function dataflowOf(run: StepRun, shuffle: ShuffleFiles): Promise<Dataflow> {
  if (run.route) return runDataflow(run.route);
  return (await import('./records/record-dataflow.ts')).recordDataflow(run, shuffle);
}
