import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { compileFunction } from 'node:vm';
import { writeAll } from '../../base/descriptors.ts';
import { type SortedRun, totalOf } from '../../protocol/shuffle.ts';
import { type HostedTask, type HostGlobals, SCRIPT_HOST } from '../../script/io.ts';
import { isRecorded } from './recorder.ts';
import type { Script } from './run-script.ts';
import { prepareTask } from './task-folder.ts';
import { type Task, TaskFault } from './task.ts';

/**
 * Starting Node takes longer than a small task does. A task in this process can be neither stopped nor timed out, so
 * only built-in scripts run here, on no more than `inProcessBytes` of input.
 */
export function isWorthAProcess({ run, id }: Task, runs: SortedRun[] | undefined): boolean {
  if (isRecorded(run.workers.run)) return true;
  if (run.inProcessBytes === undefined || !(runs ?? run.step.readsRanges)) return true;
  const size = runs ? totalOf(runs).bytes : run.maps[id.number].reduce((sum, { length }) => sum + length, 0);
  return size > run.inProcessBytes;
}

export async function runInProcess(task: Task, { role, command, output }: Script & { output: number }): Promise<void> {
  const [, name, ...args] = command;
  const { cwd, env } = prepareTask(task);
  const { log } = task.reports;
  try {
    await load(
      task,
      name,
    )({
      ...{ name: basename(name, '.cjs'), args, cwd, env: { ...env, ...task.variables } },
      input: () => [],
      write: (lines) => writeAll(output, lines),
      log: (line) => log.write(Buffer.from(`${line}\n`)),
    }).catch(() => {
      throw new TaskFault({ cause: `the ${role} ended with exit code 1`, exitCode: 1 });
    });
  } finally {
    // This lets a signal through between tasks.
    await setImmediate();
  }
}

/** Built-in scripts keep no state in their modules, so each is evaluated once. */
const loaded = new Map<string, HostedTask>();

function load({ run }: Task, name: string): HostedTask {
  const [{ path }] = run.step.files.filter((file) => file.name === name);
  const globals = globalThis as HostGlobals;
  globals[SCRIPT_HOST] = (hosted) => loaded.set(path, hosted);
  try {
    if (!loaded.has(path)) (run.evaluateBuiltIn ?? evaluateFile)(path);
  } finally {
    globals[SCRIPT_HOST] = undefined;
  }
  const task = loaded.get(path);
  if (!task) throw new Error(`${path} is no mapper or reducer.`);
  return task;
}

function evaluateFile(path: string): void {
  const source = readFileSync(path, 'utf8').replace(/^#!/, '//');
  const evaluate = compileFunction(source, ['require', 'process'], { filename: path });
  // The script's prelude points process.stdout at stderr, which must not happen to ours.
  (evaluate as (...given: unknown[]) => void)(createRequire(path), Object.create(process));
}
