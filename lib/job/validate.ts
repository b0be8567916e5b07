import { Failure } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { checkOptions } from '../base/options.ts';
import { checkColumns, shapeOf } from '../script/result-columns.ts';
import type { Job, JobStep } from './job.ts';
import { readsOf, sidesOf } from './plan.ts';

const STEP_SETTINGS = [
  'name',
  'reads',
  'mapper',
  'combiner',
  'reducer',
  'keyFields',
  'partitionFields',
  'reducers',
  'side',
];

const JOB_SETTINGS = [
  'name',
  'summary',
  'inputs',
  'optional',
  'options',
  'columns',
  'order',
  'key',
  'steps',
  'ranking',
  'heavy',
  'verify',
];
const RANKING_SETTINGS = ['column', 'limit', 'onlyToMerge'];

type Named = Pick<Job, 'name' | 'inputs' | 'options'>;

/** Refuses a definition that could not run, or would run differently on a cluster. `reserved` are taken option names. */
export function validateJob(job: Job, reserved: readonly string[]): void {
  checkOptions(job.options);
  checkColumns(job.columns);
  refuse(job, faultsOf(job, reserved).next().value);
}

/** What nothing would read. It is not refused, as a job may keep a value there for its own scripts. */
export function doubtsOf(job: Job): string[] {
  const strays = (owner: string, settings: object, known: string[]): string[] =>
    Object.keys(settings)
      .filter((name) => !known.includes(name))
      .map((name) => `${owner} has "${name}", which is no setting.${nearest(name, known)}`);
  return [
    ...strays(`the job ${job.name}`, job, JOB_SETTINGS),
    ...strays(`the ranking of ${job.name}`, job.ranking ?? {}, RANKING_SETTINGS),
  ];
}

/** The same for a chain, whose steps the library makes. */
export function validateNames(job: Named, reserved: readonly string[]): void {
  refuse(job, nameFaults(job, [], reserved).next().value);
}

function refuse(job: Named, fault: string | undefined): void {
  if (fault) throw new Failure(`the job ${job.name} is not well defined: ${fault}`);
}

function* faultsOf(job: Job, reserved: readonly string[]): Generator<string, undefined> {
  const [inputs, columns] = [job.inputs, job.columns].map(Object.keys);
  if ([inputs, columns, job.steps].some(({ length }) => length === 0)) yield 'it needs an input, a column and a step.';
  yield* nameFaults(
    job,
    job.steps.map(({ name }) => name),
    reserved,
  );
  const { order, key } = shapeOf(job);
  if (order.length > 0 && !job.ranking && !job.steps.at(-1)?.reducer) {
    yield 'its last step has no reducer, so nothing puts its rows in order. Add `ranking: {}`, or use `order: []`.';
  }
  for (const name of [...order.map(({ column }) => column), ...key, job.ranking?.column]) {
    if (name !== undefined && !columns.includes(name)) yield `it has no column "${name}".${nearest(name, columns)}`;
  }
  for (const step of job.steps) for (const fault of stepFaults(job, step)) yield `the step "${step.name}" ${fault}`;
  for (const input of inputs) {
    const readers = job.steps.filter((step) => readsOf(job, step).includes(input)).length;
    const isSide = job.steps.some((step) => sidesOf(step).includes(input));
    if (readers + Number(isSide) !== 1) yield `the input "${input}" must be read by one step, or else be a side input.`;
    if (!isSide && job.optional?.includes(input)) yield `only a side input can be optional, and "${input}" is none.`;
  }
}

function* nameFaults(job: Named, steps: string[], reserved: readonly string[]): Generator<string, undefined> {
  const names = [...Object.keys(job.inputs), ...steps];
  for (const [index, name] of names.entries()) {
    if (!/^[a-z][\w-]*$/i.test(name))
      yield `"${name}" is no name for an input or a step. Use letters, digits and hyphens.`;
    if (names.indexOf(name) < index) yield `"${name}" names two inputs or steps. Rename one.`;
  }
  for (const name of Object.keys(job.options)) {
    if (!/^[a-z][a-zA-Z0-9]*$/.test(name)) yield `write the option "${name}" in camelCase. Its flag gets the hyphens.`;
    if ([...reserved, ...names].includes(name)) yield `the option name "${name}" is taken. Choose another.`;
  }
}

function* stepFaults(job: Job, step: JobStep): Generator<string> {
  const known = [...Object.keys(job.inputs), ...job.steps.slice(0, job.steps.indexOf(step)).map(({ name }) => name)];
  const reads = readsOf(job, step);
  for (const name of Object.keys(step).filter((each) => !STEP_SETTINGS.includes(each))) {
    yield `has "${name}", which is no setting.${nearest(name, STEP_SETTINGS)}`;
  }
  for (const name of [...reads, ...sidesOf(step)]) {
    if (!known.includes(name)) yield `names "${name}", which is no input or earlier step.${nearest(name, known)}`;
  }
  if (reads.some((name) => name in job.inputs)) {
    if (!step.mapper) yield 'reads an input, so it needs a mapper.';
    if (reads.length > 1) yield 'can read only one input. Give each a step with just a mapper, and read those steps.';
  } else if (step.mapper || !step.reducer) {
    yield 'reads an earlier step, so it takes a reducer and no mapper. Emit the keys it needs from that step.';
  }
  if (step.combiner && !step.reducer) yield 'has a combiner but no reducer.';
  const { keyFields = 1, partitionFields = keyFields, reducers = 1 } = step;
  if (![keyFields, partitionFields, reducers].every((count) => Number.isInteger(count) && count >= 1)) {
    yield 'needs whole numbers from 1 for keyFields, partitionFields and reducers.';
  }
  if (partitionFields > keyFields) yield 'has more partitionFields than keyFields.';
}
