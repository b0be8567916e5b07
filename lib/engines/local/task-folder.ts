import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { propertyVariables } from '../../hadoop/properties.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import type { Task } from './task.ts';

// What a YARN container has from its machine. The rest of the submitter's environment never reaches a cluster.
const INHERITED = ['PATH', 'HOME', 'USER', 'LOGNAME', 'LANG', 'TZ'];

/** Holds the task's working directory and its other private files. */
export function folderOf({ run, id }: Task): string {
  return join(run.folder, `${id.kind}-${id.number}-${id.attempt}`);
}

/** Where a task's scripts run: a folder with nothing in it but links to the shipped files. */
export function prepareTask(task: Task): { cwd: string; env: Record<string, string> } {
  const { step, maps } = task.run;
  const [cwd, temporary, ranges] = ['work', 'tmp', 'ranges.json'].map((name) => join(folderOf(task), name));
  const readsRanges = step.readsRanges && task.id.kind === 'map';
  if (!existsSync(cwd)) {
    mkdirSync(cwd, { recursive: true });
    mkdirSync(temporary);
    const links = new Map([...step.files, ...step.archives].reverse().map(({ name, path }) => [name, path]));
    for (const [name, path] of links) symlinkSync(path, join(cwd, name));
    if (readsRanges) writeFileSync(ranges, JSON.stringify(maps[task.id.number]));
  }
  const env = {
    ...Object.fromEntries(INHERITED.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : []))),
    PWD: cwd,
    ...propertyVariables(propertiesOf(task)),
    ...step.env,
    ...(readsRanges && { [TASK_VARIABLES.ranges]: ranges }),
    TMPDIR: temporary,
  };
  return { cwd, env };
}

/** Files that a script left in `mapreduce_task_output_dir` become part of the output if its attempt succeeded. */
export function commitTask(task: Task): void {
  const sideOutput = sideOutputOf(task);
  if (!task.error && existsSync(sideOutput)) {
    for (const name of readdirSync(sideOutput)) renameSync(join(sideOutput, name), join(task.run.step.output, name));
  }
  rmSync(folderOf(task), { recursive: true, force: true, maxRetries: 3 });
}

function propertiesOf(task: Task): Record<string, string> {
  const { run, id } = task;
  const [split, ...others] = id.kind === 'map' ? run.maps[id.number] : [];
  return {
    ...run.step.properties,
    'stream.num.map.output.key.fields': String(run.step.keyFields),
    'mapreduce.job.id': `job_${run.id}`,
    'mapreduce.job.maps': String(run.maps.length),
    'mapreduce.job.reduces': String(run.step.reducers),
    'mapreduce.task.id': `task_${nameOf(task)}`,
    'mapreduce.task.attempt.id': attemptNameOf(task),
    'mapreduce.task.ismap': String(id.kind === 'map'),
    'mapreduce.task.partition': String(id.number),
    'mapreduce.task.output.dir': `file:${sideOutputOf(task)}`,
    ...(split &&
      others.length === 0 && {
        'mapreduce.map.input.file': `file:${split.path}`,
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

function nameOf({ run, id }: Task): string {
  return `${run.id}_${id.kind[0]}_${String(id.number).padStart(6, '0')}`;
}
