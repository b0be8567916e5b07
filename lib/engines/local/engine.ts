import { underCurrentNames } from '../../hadoop/properties.ts';
import { quoteCommand } from '../../base/shell.ts';
import type { Step } from '../../hadoop/step.ts';
import type { PlannedStep } from '../../job/steps.ts';
import type { Engine, EngineSettings, Outcome, Workload } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { StepTimes } from '../step-times.ts';
import { mapsOf } from './plan-maps.ts';
import { routesOf } from './routes.ts';
import { runStep } from './run-step.ts';
import type { StepOptions, Variation } from './step-run.ts';
import { Workers } from './workers.ts';

// Mappers that combine send so little that a second reducer seldom saves the time that it takes to start.
const BYTES_PER_REDUCER = { light: 1 << 30, heavy: 1 << 20 };
// A built-in script reads this much in about the time that Node takes to start.
const IN_PROCESS_BYTES = 2 << 20;

/** Runs steps on this machine's cores, as a cluster would. Only `mrpipe shake` gives a `variation`. */
export function createEngine(settings: EngineSettings, variation?: Variation): Engine {
  const given = underCurrentNames(settings.properties);
  const placement = { engine: 'local', node: process.execPath, notes: true };

  return {
    defaultReducers: (inputBytes, heavy) =>
      Math.max(1, Math.min(settings.parallel, Math.ceil(inputBytes / BYTES_PER_REDUCER[heavy ? 'heavy' : 'light']))),

    async explain(workload, output) {
      const { explainPipe } = await import('../pipe/print.ts');
      const take = (steps: Step[]): string =>
        `${steps.map((step, index) => describe(step, index, workload, settings)).join('')}# This pipe gives the same result:\n`;
      const { files } = workload;
      return [{ placement: { ...placement, scratch: '$TMPDIR' }, files, take }, explainPipe(workload, output, given)];
    },

    run(workload, run) {
      const workers = new Workers(run, settings.parallel);
      return Promise.resolve({
        placement: { ...placement, scratch: run.scratch, localScratch: run.scratch },
        files: workload.files,
        take: (steps) => runSteps(steps, workload, workers),
      });
    },
  };

  async function runSteps(steps: PlannedStep[], workload: Workload, workers: Workers): Promise<Outcome> {
    const { run } = workers;
    const times = new StepTimes(run);
    const names = new Map(workload.files.map(({ path, name }) => [path, name]));
    // Steps that read the inputs usually take most of the time.
    const weights = steps.map(({ inputs }) => (names.has(inputs[0]) ? 3 : 1));
    const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
    const routes = variation ? [] : routesOf(steps, run.scratch);
    const isSideSmall = sum(workload.files.map(({ size, isSide }) => (isSide ? size : 0))) <= IN_PROCESS_BYTES;
    const isTiny = sum(workload.files.map(({ size }) => size)) <= IN_PROCESS_BYTES / 16;
    for (const [index, step] of steps.entries()) {
      const route = routes.at(index);
      const options: StepOptions = {
        maps: route?.isFed ? [] : mapsOf(step, workload, settings.parallel, variation?.splits),
        route,
        inProcessBytes: step.isBuiltIn && (step.isHeavy ? isTiny : isSideSmall) ? IN_PROCESS_BYTES : undefined,
        evaluateBuiltIn: settings.evaluateBuiltIn,
        ownScripts: true,
        nameOf: (path) => names.get(path) ?? path,
        variation,
        onProgress: (label, fraction) =>
          run.progress.update(
            `${step.name}: ${label}`,
            (sum(weights.slice(0, index)) + fraction * weights[index]) / sum(weights),
          ),
      };
      await times.time(step.name, () =>
        runStep({ ...step, properties: { ...given, ...step.properties } }, workers, options),
      );
    }
    return localOutcome(steps, times);
  }
}

// The description is made of shell comments, as only `mrpipe run` can start such tasks.
function describe(step: Step, index: number, workload: Workload, { parallel }: EngineSettings): string {
  const tasks = (count: number): string => `${count} task${count === 1 ? '' : 's'}`;
  const readsInputs = workload.files.some(({ path }) => path === step.inputs[0]);
  const { mapper = [], combiner, reducer } = step;
  const partition = step.partitionFields ? `, partitioned on ${step.partitionFields}` : '';
  const lines = [
    `Step ${index + 1}: ${step.name}`,
    `  map      ${quoteCommand(mapper)} (${readsInputs ? tasks(mapsOf(step, workload, parallel).length) : 'on earlier output'})`,
    combiner && `  combine  ${quoteCommand(combiner)}`,
    reducer && `  sort     on ${step.keyFields} key field${step.keyFields === 1 ? '' : 's'}${partition}`,
    reducer && `  reduce   ${quoteCommand(reducer)} (${tasks(step.reducers)})`,
  ];
  return lines.flatMap((line) => (line ? [`# ${line}\n`] : [])).join('');
}
