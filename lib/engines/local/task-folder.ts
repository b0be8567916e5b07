import { existsSync, lstatSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { CODECS } from '../../codecs/codecs.ts';
import { containerEnvironmentOf } from '../../hadoop/container-environment.ts';
import { propertyVariables } from '../../hadoop/properties.ts';
import { inheritedVariables } from '../../process/environment.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { partPathOf } from './dataflow.ts';
import type { Task } from './task.ts';

/** Holds the task's working directory and its other private files. */
export function folderOf({ run, id }: Task): string {
  return join(run.folder, `${id.kind}-${id.number}-${id.attempt}`);
}

/** Where a task's scripts run: a folder with nothing in it but links to the shipped files. */
export function prepareTask(task: Task): { cwd: string; env: NodeJS.ProcessEnv } {
  const { step, maps } = task.run;
  const [work, temporary, ranges] = ['work', 'tmp', 'ranges.json'].map((name) => join(folderOf(task), name));
  const cwd = step.workingFolder ?? work;
  const readsRanges = step.readsRanges && task.id.kind === 'map';
  if (!existsSync(work)) {
    mkdirSync(work, { recursive: true });
    mkdirSync(temporary);
    const links = new Map([...step.files, ...step.archives].reverse().map(({ name, path }) => [name, path]));
    for (const [name, path] of links) symlinkSync(path, join(work, name));
    if (readsRanges) writeFileSync(ranges, JSON.stringify(maps[task.id.number]));
    if (!task.run.ownScripts) mkdirSync(sideOutputOf(task), { recursive: true });
  }
  const inherited = { ...(step.workingFolder ? process.env : inheritedVariables()), PWD: cwd };
  const isContainer = !task.run.ownScripts && !step.workingFolder;
  const env = {
    ...inherited,
    ...(isContainer && containerVariables(task, temporary)),
    ...(isContainer && containerEnvironmentOf(step.properties, task.id.kind, inherited)),
    ...propertyVariables(propertiesOf(task, temporary)),
    ...step.env,
    ...(readsRanges && { [TASK_VARIABLES.ranges]: ranges }),
    TMPDIR: temporary,
  };
  return { cwd, env };
}

/** What an attempt left in `mapreduce_task_output_dir` joins the output if it succeeded. If not, its part is removed. */
export function commitTask(task: Task): void {
  const sideOutput = sideOutputOf(task);
  try {
    if (!task.error && existsSync(sideOutput)) moveSideFiles(sideOutput, task.run.step.output, '');
  } catch (error) {
    task.stop(error);
  }
  if (task.error) removePart(task);
  rmSync(folderOf(task), { recursive: true, force: true, maxRetries: 3 });
}

function removePart(task: Task): void {
  // A map task of a step with reducers has no part, and its number is a reducer's too.
  if (task.id.kind === 'map' && task.run.step.reducers > 0) return;
  for (const suffix of ['', ...Object.values(CODECS).map((codec) => codec.suffix)]) {
    rmSync(partPathOf(task) + suffix, { force: true });
  }
}

// Hadoop merges folders, and lets the later of two files win in silence. That loses a file, so it is refused.
function moveSideFiles(from: string, to: string, within: string): void {
  for (const entry of readdirSync(join(from, within), { withFileTypes: true })) {
    const name = join(within, entry.name);
    const taken = lstatSync(join(to, name), { throwIfNoEntry: false });
    if (taken?.isDirectory() && entry.isDirectory()) moveSideFiles(from, to, name);
    else if (!taken && !/^(part-\d{5}|_SUCCESS|_temporary)$/.test(name)) renameSync(join(from, name), join(to, name));
    else {
      throw new Failure(
        `it left ${name} in mapreduce_task_output_dir, and the output has another file of that name. ` +
          'Put mapreduce_task_id in the name',
      );
    }
  }
}

// YARN sets these itself.
function containerVariables(task: Task, temporary: string): Record<string, string> {
  const { kind, number, attempt } = task.id;
  const serial = 2 + number + (kind === 'reduce' ? task.run.maps.length : 0);
  const container = `container_${jobOf(task)}_${String(attempt + 1).padStart(2, '0')}_${String(serial).padStart(6, '0')}`;
  return { CONTAINER_ID: container, NM_HOST: 'localhost', LOCAL_DIRS: temporary, LOG_DIRS: temporary };
}

function propertiesOf(task: Task, temporary: string): Record<string, string> {
  const { run, id } = task;
  const { step } = run;
  const [split, ...others] = id.kind === 'map' ? run.maps[id.number] : [];
  const addressOf = (path: string): string => step.addresses?.[path] ?? `file:${path}`;
  const cached = (kind: 'files' | 'archives'): object | false =>
    step[kind].length > 0 &&
    !run.ownScripts && {
      [`mapreduce.job.cache.${kind}`]: step[kind].map(({ path, name }) => `file:${path}#${name}`).join(),
      [`mapreduce.job.cache.local.${kind}`]: step[kind].map(({ path }) => path).join(),
    };
  return {
    ...step.properties,
    ...cached('files'),
    ...cached('archives'),
    'stream.num.map.output.key.fields': String(step.keyFields),
    'mapreduce.job.id': `job_${jobOf(task)}`,
    'mapreduce.job.local.dir': temporary,
    'mapreduce.cluster.local.dir': temporary,
    'mapreduce.job.maps': String(run.maps.length),
    'mapreduce.job.reduces': String(step.reducers),
    'mapreduce.task.id': `task_${nameOf(task)}`,
    'mapreduce.task.attempt.id': attemptNameOf(task),
    'mapreduce.task.ismap': String(id.kind === 'map'),
    'mapreduce.task.partition': String(id.number),
    'mapreduce.task.output.dir': `${addressOf(step.output)}/_temporary/${attemptNameOf(task)}`,
    // A script that is fed several files is told of the first, as on Hadoop.
    ...(split &&
      (others.length === 0 || !step.readsRanges) && {
        'mapreduce.map.input.file': addressOf(split.path),
        'mapreduce.map.input.start': String(split.start),
        'mapreduce.map.input.length': String(split.length),
      }),
  };
}

function sideOutputOf(task: Task): string {
  return join(task.run.step.output, '_temporary', attemptNameOf(task));
}

function attemptNameOf(task: Task): string {
  return `attempt_${nameOf(task)}_${task.id.attempt}`;
}

// A sandbox numbers its jobs itself.
function jobOf({ run }: Task): string {
  return /^job_(\w+)$/.exec(run.step.properties['mapreduce.job.id'] ?? '')?.[1] ?? run.id;
}

function nameOf(task: Task): string {
  const { id } = task;
  return `${jobOf(task)}_${id.kind[0]}_${String(id.number).padStart(6, '0')}`;
}
