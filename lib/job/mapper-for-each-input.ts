import type { Step } from '../hadoop/step.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';
import { isUsersVariable } from '../protocol/user-variables.ts';
import { pathPart } from '../storage/hadoop/paths.ts';
import type { InputMapper, PlannedStep } from './steps.ts';

/**
 * The rule "a step has a mapper for each input". A map-only step whose records only one shuffle reads becomes one of
 * that step's mappers, which saves an application, and the writing and reading of those records.
 */
export function withMapperForEachInput(steps: readonly PlannedStep[]): PlannedStep[] {
  let rewritten = [...steps];
  for (const feeder of steps.filter(({ reducers, isKept }) => reducers === 0 && !isKept)) {
    const readers = rewritten.flatMap((step) =>
      [...step.inputs, ...step.files.map(({ path }) => path)].filter((path) => path === feeder.output).map(() => step),
    );
    const [reader] = readers;
    if (readers.length !== 1 || !canMapFor(feeder, reader)) continue;
    rewritten = rewritten.filter((step) => step !== feeder).map((step) => (step === reader ? fed(step, feeder) : step));
  }
  return rewritten;
}

/** What the rule did to some steps, for `explain`. */
export function describeMappers(steps: readonly PlannedStep[]): string[] {
  return steps.flatMap(({ name, mappers = [] }) =>
    mappers.length === 0
      ? []
      : `A step has a mapper for each input: ${name} does the work of ${mappers.map((each) => each.name).join(' and ')}.`,
  );
}

/** All the mappers of a step. Its own is among them if any input is left for it. */
export function mappersOf(step: Step & Pick<PlannedStep, 'mappers'>): InputMapper[] {
  const { name, mapper = ['cat'], env, mappers = [] } = step;
  const taken = new Set(mappers.flatMap(({ inputs }) => inputs));
  const inputs = step.inputs.filter((path) => !taken.has(path));
  return inputs.length > 0 || mappers.length === 0 ? [...mappers, { name, inputs, command: mapper, env }] : mappers;
}

function canMapFor(feeder: PlannedStep, reader: PlannedStep): boolean {
  const isOwnInput = mappersOf(reader).some(
    ({ name, inputs }) => name === reader.name && inputs.includes(feeder.output),
  );
  if (!feeder.mapper || reader.reducers === 0 || !isOwnInput) return false;
  // A task is told only the name of its file, so no file can go to two mappers.
  const read = new Set(reader.inputs.map(pathPart));
  const shipped = new Map([...reader.files, ...reader.archives].map(({ name, path }) => [name, path]));
  return (
    (reader.mapper?.join() === 'cat' || feeder.feedsShuffle === true) &&
    !feeder.inputs.some((path) => read.has(pathPart(path))) &&
    [...feeder.files, ...feeder.archives].every(({ name, path }) => (shipped.get(name) ?? path) === path)
  );
}

function fed(reader: PlannedStep, feeder: PlannedStep): PlannedStep {
  const { notes } = TASK_VARIABLES;
  const mapper: InputMapper = {
    name: feeder.name,
    inputs: feeder.inputs,
    command: feeder.mapper ?? [],
    // A reducer passes on only the notes that have its own step's number.
    env: { ...feeder.env, ...(notes in reader.env && { [notes]: reader.env[notes] }) },
    verbs: feeder.verbs,
  };
  const together = (kind: 'files' | 'archives'): Step['files'] => [
    ...new Map([...reader[kind], ...feeder[kind]].map((file) => [file.name, file])).values(),
  ];
  return {
    ...reader,
    inputs: reader.inputs.flatMap((path) => (path === feeder.output ? feeder.inputs : path)),
    mappers: [...(reader.mappers ?? []), mapper],
    // The user's own variables stay the step's, where each engine knows to keep their values out of sight.
    env: { ...Object.fromEntries(Object.entries(feeder.env).filter(([name]) => isUsersVariable(name))), ...reader.env },
    files: together('files'),
    archives: together('archives'),
    joins: [...(feeder.joins ?? []), ...(reader.joins ?? [])].filter(
      (join, index, all) => all.findIndex(({ id }) => id === join.id) === index,
    ),
  };
}
