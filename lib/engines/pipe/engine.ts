import { integerOf, underCurrentNames } from '../../hadoop/properties.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { execute } from './execute.ts';
import { pipelinesOf } from './pipeline.ts';
import { printPipelines } from './print.ts';

/** `cat | map | sort | reduce`, a step at a time. */
export function createEngine({ properties }: EngineSettings): Engine {
  const current = underCurrentNames(properties);
  const timeoutMs = integerOf(current, 'mapreduce.task.timeout', 600_000);
  return {
    defaultReducers: () => 1,
    explain: (plan, output) => Promise.resolve(printPipelines(plan, output)),
    async run(plan, run) {
      const pipelines = pipelinesOf(plan, run.scratch, process.execPath, true);
      // A pipe does not say how far it has come, so the bar moves by steps.
      for (const [index, pipeline] of pipelines.entries()) {
        await execute(pipeline, run, { timeoutMs, fraction: index / pipelines.length });
      }
      return localOutcome(pipelines.map(({ step }) => step));
    },
  };
}
