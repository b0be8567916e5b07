import { closeSync, fstatSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../../hadoop/step.ts';
import { sortMemory } from '../../process/limits.ts';
import { NO_RECEIPT, readReceipts, shuffleFault, STRAY_OUTPUT_ADVICE } from '../../protocol/receipts.ts';
import { type Receipt, type ShuffleOrders, type SortedRun, totalOf } from '../../protocol/shuffle.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { type Dataflow, partPathOf } from './dataflow.ts';
import { isWorthAProcess, runInProcess } from './in-process.ts';
import { mapInputOf } from './map-input.ts';
import type { Destination, Route } from './routes.ts';
import { runScript, type Script } from './run-script.ts';
import { folderOf, prepareTask } from './task-folder.ts';
import { type Task, TaskFault } from './task.ts';

// Larger runs sort no faster, and this leaves a script's own tables room within 256 MiB.
const SORT_MEMORY = 48 << 20;

/**
 * The dataflow for our own scripts, whose escaping makes the order of whole lines the order of keys. Each sorts what it
 * writes into runs, and merges the runs that it reads, so no record passes through this process.
 */
export function runDataflow({ shuffle, isFed, output }: Route): Dataflow {
  let [rejected, isPastBudget] = [0, false];
  return {
    skipsMaps: isFed,
    sizeOf: (partition) => totalOf(shuffle?.runsOf(partition) ?? []).bytes,

    async map(task) {
      // The run is sure to fail, once the launcher has the rejects.
      if (isPastBudget) return;
      const { mapper = [], combiner } = task.run.step;
      const to: Destination = shuffle ? { shuffles: [shuffle], prints: 'nothing' } : output;
      let receipt = await runOwnScript(task, 'mapper', mapper, to);
      if (receipt.rejects) isPastBudget ||= (rejected += receipt.rejects.count) > receipt.rejects.allowed;
      const uncombined = combiner ? receipt.runs.flat(2) : [];
      if (combiner && uncombined.length > 0) {
        receipt = await runOwnScript(task, 'combiner', combiner, to, uncombined);
        rmSync(uncombined[0].path);
      }
      deliver(receipt, to);
    },

    async reduce(task) {
      const runs = shuffle?.runsOf(task.id.number) ?? [];
      // Hadoop drops whatever a reducer with no input prints.
      if (runs.length === 0) return writeFileSync(partPathOf(task), '');
      deliver(await runOwnScript(task, 'reducer', task.run.step.reducer ?? [], output, runs), output);
    },
  };
}

function deliver({ runs }: Receipt, { shuffles }: Destination): void {
  shuffles.forEach((shuffle, index) => shuffle.add(runs[index]));
}

/** Runs a script, and checks by its receipt that it finished, read all its runs and alone wrote its output. */
async function runOwnScript(
  task: Task,
  role: Script['role'],
  command: Command,
  { shuffles, prints }: Destination,
  runs?: SortedRun[],
): Promise<Receipt> {
  prepareTask(task);
  const pathOf = (name: string): string => join(folderOf(task), `${role}-${name}`);
  const { run, id } = task;
  const orders: ShuffleOrders = {
    input: runs,
    outputs: shuffles.map(({ partitioning, folder }, index) => ({
      ...partitioning,
      path: join(folder, `${run.id}-${role}-${id.number}-${index}`),
    })),
    prints,
    mergePrefix: pathOf('merged-'),
    memory: sortMemory(run.workers.parallel, SORT_MEMORY),
  };
  writeFileSync(pathOf('orders'), JSON.stringify(orders));
  task.variables = { [TASK_VARIABLES.shuffle]: pathOf('orders'), [TASK_VARIABLES.receipts]: pathOf('receipt') };

  const output = openSync(prints === 'nothing' ? pathOf('stdout') : partPathOf(task), 'a');
  try {
    const script = { role, command, output, runs, input: runs ? undefined : mapInputOf(task) };
    await (isWorthAProcess(task, runs) ? runScript(task, script) : runInProcess(task, script));
    const receipt = readReceipts(pathOf('receipt')).at(0);
    if (!receipt) throw new TaskFault({ cause: NO_RECEIPT });
    const cause = runs && shuffleFault(runs, receipt.read);
    if (cause) throw new TaskFault({ cause });
    for (const written of receipt.runs) {
      const cause = shuffleFault([receipt.wrote], totalOf(written.flat()));
      if (cause) throw new TaskFault({ cause });
    }
    if (fstatSync(output).size === receipt.printed) return receipt;
    throw new TaskFault({ cause: `something else wrote to the ${role}'s stdout`, advice: STRAY_OUTPUT_ADVICE });
  } finally {
    closeSync(output);
  }
}
