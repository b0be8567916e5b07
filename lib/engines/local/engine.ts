import type { Plan } from '../../job/plan.ts';
import { stepsOf } from '../../job/steps.ts';
import { underCurrentNames } from '../../hadoop/properties.ts';
import { quoteCommand } from '../../base/shell.ts';
import type { Step } from '../../hadoop/step.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { mapsOf } from './plan-maps.ts';
import { runStep } from './run-step.ts';
import type { Variation } from './step-run.ts';
import { Workers } from './workers.ts';

// Mappers that combine send so little that a second reducer seldom earns its start.
const BYTES_PER_REDUCER = { light: 1 << 30, heavy: 1 << 20 };

/** Runs steps on this machine's cores, as a cluster would. Only `mrpipe shake` gives a `variation`. */
export function createEngine(settings: EngineSettings, variation?: Variation): Engine {
  const given = underCurrentNames(settings.properties);
  const localSteps = (plan: Plan, scratch: string, localScratch?: string): Step[] =>
    stepsOf(plan, { engine: 'local', scratch, localScratch, node: process.execPath, notes: true }).map((step) => ({
      ...step,
      properties: { ...given, ...step.properties },
    }));

  return {
    defaultReducers: (inputBytes, heavy) =>
      Math.max(1, Math.min(settings.parallel, Math.ceil(inputBytes / BYTES_PER_REDUCER[heavy ? 'heavy' : 'light']))),

    async explain(plan, output) {
      const { printPipelines } = await import('../pipe/print.ts');
      const steps = localSteps(plan, '$TMPDIR').map((step, index) => describe(step, index, plan, settings));
      return `${steps.join('')}# This pipe gives the same result:\n${printPipelines(plan, output)}`;
    },

    async run(plan, run) {
      const steps = localSteps(plan, run.scratch, run.scratch);
      const workers = new Workers(run, settings.parallel);
      const names = new Map(plan.files.map(({ path, name }) => [path, name]));
      // Steps that read the inputs usually take most of the time.
      const weights = steps.map(({ inputs }) => (names.has(inputs[0]) ? 3 : 1));
      const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
      for (const [index, step] of steps.entries()) {
        await runStep(step, workers, {
          maps: mapsOf(step, plan, settings.parallel),
          ownScripts: true,
          nameOf: (path) => names.get(path) ?? path,
          variation,
          onProgress: (label, fraction) =>
            run.progress.update(
              `${step.name}: ${label}`,
              (sum(weights.slice(0, index)) + fraction * weights[index]) / sum(weights),
            ),
        });
      }
      return localOutcome(steps);
    },
  };
}

// These are comments, as only `mrpipe run` can start such tasks.
function describe(step: Step, index: number, plan: Plan, { parallel }: EngineSettings): string {
  const tasks = (count: number): string => `${count} task${count === 1 ? '' : 's'}`;
  const readsInputs = plan.files.some(({ path }) => path === step.inputs[0]);
  const { mapper = [], combiner, reducer } = step;
  const partition = step.partitionFields ? `, partitioned on ${step.partitionFields}` : '';
  const lines = [
    `Step ${index + 1}: ${step.name}`,
    `  map      ${quoteCommand(mapper)} (${readsInputs ? tasks(mapsOf(step, plan, parallel).length) : 'on earlier output'})`,
    combiner && `  combine  ${quoteCommand(combiner)}`,
    reducer && `  sort     on ${step.keyFields} key field${step.keyFields === 1 ? '' : 's'}${partition}`,
    reducer && `  reduce   ${quoteCommand(reducer)} (${tasks(step.reducers)})`,
  ];
  return lines.flatMap((line) => (line ? [`# ${line}\n`] : [])).join('');
}
