import type { Engine } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { execute } from './execute.ts';
import { pipelinesOf } from './pipeline.ts';
import { printPipelines } from './print.ts';

const TICK_MS = 250;

/** `cat | map | sort | reduce`, a step at a time. */
export function createEngine(): Engine {
  return {
    defaultReducers: () => 1,
    explain: (plan, output) => Promise.resolve(printPipelines(plan, output)),
    async run(plan, run) {
      const pipelines = pipelinesOf(plan, run.scratch, process.execPath, true);
      for (const [index, pipeline] of pipelines.entries()) {
        // A pipe does not say how far it has come, so the bar moves by steps.
        let status = '';
        const ticking = setInterval(
          () => run.progress.update(`${pipeline.step.name} ${status}`, index / pipelines.length),
          TICK_MS,
        );
        await execute(pipeline, run, (text) => (status = text)).finally(() => clearInterval(ticking));
      }
      return localOutcome(pipelines.map(({ step }) => step));
    },
  };
}
