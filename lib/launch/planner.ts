import type { Engine } from '../engines/engine.ts';
import type { Circumstances } from '../job/circumstances.ts';
import type { Planner, Round } from '../job/job.ts';
import type { InputFile, Plan } from '../job/plan.ts';
import { shapeOf } from '../script/result-columns.ts';

/** Compressed and columnar files take about this many times their size as text. */
const PACKING = 5;
const PACKED_FORMATS = ['parquet', 'zip', 'sequence'];

/** What gives a run its steps. A job of hand-written scripts has them all from the start. */
export function plannerOf(plan: Plan, engine: Engine, use: 'run' | 'explain'): Planner {
  const { job } = plan;
  if (job.startPlanning) return job.startPlanning(circumstancesOf(plan, engine, use));
  const rounds: Round[] = [{ job }, { shape: shapeOf(job) }];
  return { next: () => rounds.shift() as Round, observe() {}, decisions: () => [], waiting: () => [] };
}

function circumstancesOf(plan: Plan, engine: Engine, use: 'run' | 'explain'): Circumstances {
  const { job, files, planning } = plan;
  const textBytesOf = ({ size, layout }: InputFile): number =>
    size * (layout && (PACKED_FORMATS.includes(layout.format) || layout.compression !== 'none') ? PACKING : 1);
  const inputs = Object.keys(job.inputs).map((name) => {
    const own = files.filter(({ dataset }) => dataset === name);
    return [name, { files: own.length, bytes: own.reduce((total, file) => total + textBytesOf(file), 0) }];
  });
  return {
    ...planning,
    inputs: Object.fromEntries(inputs) as Circumstances['inputs'],
    reducers: engine.hasOneReducer ? { light: 1, heavy: 1 } : { light: plan.reducers, heavy: plan.heavyReducers },
    // With a checkpoint, such an engine starts anew for each step in any case.
    canMeasure: use === 'run' && (!engine.takesAllSteps || planning.keepsSteps === true),
    isPasted: use === 'explain',
  };
}
