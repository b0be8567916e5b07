import { fixedBy, type Subject } from './subject.ts';
import type { Run } from '../../engines/engine.ts';
import { createEngine } from '../../engines/local/engine.ts';
import { mapsOf } from '../../engines/local/plan-maps.ts';
import { stepsOf } from '../../job/steps.ts';
import { UsageError } from '../../base/errors.ts';
import { runPlan, workloadOf } from '../../launch/run-plan.ts';
import { makePlan } from '../../launch/make-plan.ts';
import type { Request } from '../../launch/request.ts';

/** A job of mrpipe's, to be shaken. */
export async function runSubject(request: Request, run: Run): Promise<Subject> {
  if (request.engine !== 'local') throw new UsageError('shake runs on the local engine only. Leave out --engine.');
  const plan = await makePlan(request, createEngine(request.settings), run);
  const steps = stepsOf(plan, {
    engine: 'local',
    scratch: run.scratch,
    localScratch: run.scratch,
    node: 'node',
    notes: true,
  });
  const readers = steps.filter(({ inputs }) => plan.files.some(({ path }) => path === inputs[0]));
  const canCut = readers.some((step) => mapsOf(step, workloadOf(plan), 1, 7).length > step.inputs.length);
  const canSpread = plan.job.steps.some(({ reducer, reducers }) => reducer && reducers === undefined);
  const largest = plan.files.reduce((most, { size }) => Math.max(most, size), 1);
  let keyColumns = [0];

  return {
    reducers: plan.reducers,
    hasPlans: steps.some(({ joins = [] }) => joins.length > 0),
    fixed: {
      ...(!canSpread && { reducers: 'each step sets its own number of reducers' }),
      ...(!canCut && { splits: 'its input can only be read whole' }),
      chunks: "its scripts are built on mrpipe's own line reader",
      ...fixedBy(steps),
    },
    async run(way, trialRun, folder) {
      // With no variation to cut its files, the engine is given a size to cut them at.
      const splitSize = way.isUsual && way.splits > 1 ? Math.ceil(largest / way.splits) : undefined;
      const engine = createEngine(request.settings, way.isUsual ? undefined : way);
      const planning = { ...plan.planning, plan: way.isPlanned ? 'auto' : 'plain' } as const;
      const varied = { ...plan, splitSize, planning, reducers: way.reducers, heavyReducers: way.reducers };
      const { manifest } = await runPlan(varied, engine, trialRun, folder);
      const { key, columns } = manifest;
      if (key.length > 0) keyColumns = key.map((wanted) => columns.findIndex(({ name }) => name === wanted));
    },
    keyOf: (line) => keyColumns.map((column) => line.split('\t')[column]).join('\t'),
  };
}
