import { propertyVariables, taskTimeoutOf, underCurrentNames } from '../../hadoop/properties.ts';
import type { Volume } from '../../protocol/shuffle.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { StepTimes } from '../step-times.ts';
import { execute } from './execute.ts';
import { pipelinesOf, pipePlacement } from './pipeline.ts';
import { explainPipe } from './print.ts';
import { checkReceipts } from './receipts.ts';

/** `cat | map | sort | reduce`, a step at a time. */
export function createEngine({ properties }: EngineSettings): Engine {
  const given = underCurrentNames(properties);
  const timeoutMs = taskTimeoutOf(given);
  return {
    hasOneReducer: true,
    defaultReducers: () => 1,
    explain: (workload, output) => Promise.resolve([explainPipe(workload, output, given)]),
    run({ files }, run) {
      const written = new Map<string, Volume>();
      return Promise.resolve({
        placement: pipePlacement(run.scratch, process.execPath, true),
        files,
        async take(steps) {
          const times = new StepTimes(run);
          // A pipe does not say how far it has come, so the bar moves by steps.
          for (const [index, pipeline] of pipelinesOf(steps, files, 'run').entries()) {
            const settings = { timeoutMs, variables: propertyVariables(given), fraction: index / steps.length };
            const receipts = await times.time(pipeline.step.name, () => execute(pipeline, run, settings));
            written.set(pipeline.step.output, checkReceipts(pipeline, receipts, written));
          }
          return localOutcome(steps, times);
        },
      });
    },
  };
}
