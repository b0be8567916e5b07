import { taskTimeoutOf, underCurrentNames } from '../../hadoop/properties.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { execute } from './execute.ts';
import { pipelinesOf, pipePlacement } from './pipeline.ts';
import { explainPipe } from './print.ts';

/** `cat | map | sort | reduce`, a step at a time. */
export function createEngine({ properties }: EngineSettings): Engine {
  const timeoutMs = taskTimeoutOf(underCurrentNames(properties));
  return {
    defaultReducers: () => 1,
    explain: (workload, output) => Promise.resolve([explainPipe(workload, output)]),
    run: ({ files }, run) =>
      Promise.resolve({
        placement: pipePlacement(run.scratch, process.execPath, true),
        files,
        async take(steps) {
          // A pipe does not say how far it has come, so the bar moves by steps.
          for (const [index, pipeline] of pipelinesOf(steps, files).entries()) {
            await execute(pipeline, run, { timeoutMs, fraction: index / steps.length });
          }
          return localOutcome(steps);
        },
      }),
  };
}
