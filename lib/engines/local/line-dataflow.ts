import { appendFileSync, closeSync, openSync, writeFileSync } from 'node:fs';
import { ByteBuilder } from '../../base/byte-builder.ts';
import { LF, WholeLines } from '../../base/lines.ts';
import { framingOf, keyEndOf } from '../../hadoop/fields.ts';
import { partitionerOf } from '../../hadoop/partitioners.ts';
import type { Step } from '../../hadoop/step.ts';
import { type Dataflow, partPathOf, type ShuffleFiles } from './dataflow.ts';
import { mapInputOf } from './map-input.ts';
import { drain, runScript, type Sink } from './run-script.ts';
import { withSorted } from './sort.ts';
import type { StepRun } from './step-run.ts';
import type { Task } from './task.ts';

const BUFFERED = 1 << 20;

/**
 * The dataflow for our own scripts. Their escaping makes the order of whole lines the order of keys, so lines go from
 * mapper to sort to reducer as they are, and pass through this process only to be partitioned.
 */
export function lineDataflow(run: StepRun, shuffle: ShuffleFiles): Dataflow {
  const { step } = run;
  const { mapper, reducer = ['cat'] } = step;
  const copies = !mapper || (mapper.length === 1 && mapper[0] === 'cat');
  const files = new Set(run.maps.flat().map(({ path }) => path));
  // Only part files are sure to be plain lines.
  const skipsMaps =
    copies && step.reducers === 1 && files.size < 500 && [...files].every((path) => /\/part-\d+$/.test(path));
  if (skipsMaps) files.forEach((path) => shuffle.add(0, path));
  return {
    skipsMaps,
    async map(task) {
      const input = mapInputOf(task);
      const map = (output: Sink | number): Promise<void> =>
        runScript(task, { role: 'mapper', command: mapper ?? ['cat'], input, output });
      if (step.reducers === 0) return withFile(partPathOf(task), map);
      if (copies && input) return drain(task, input, partitioningSink(task, shuffle));
      return step.reducers === 1 ? withFile(shuffle.fileFor(task, 0), map) : map(partitioningSink(task, shuffle));
    },
    reduce: (task) =>
      withFile(partPathOf(task), (output) =>
        withSorted(task, shuffle.filesOf(task.id.number), (input) =>
          runScript(task, { role: 'reducer', command: reducer, input, output }),
        ),
      ).then(() => (shuffle.sizeOf(task.id.number) === 0 ? writeFileSync(partPathOf(task), '') : undefined)),
  };
}

/** Whether a step asks for nothing that needs its lines cut into keys and values. */
export function suitsLineDataflow({ combiner, properties }: Step): boolean {
  const reshapes = /separator$|\.class$|fileoutputformat\.compress$|^stream\.(map|reduce)\.input$/;
  return !combiner && !Object.keys(properties).some((name) => reshapes.test(name));
}

async function withFile(path: string, use: (fd: number) => Promise<void>): Promise<void> {
  const fd = openSync(path, 'a');
  try {
    await use(fd);
  } finally {
    closeSync(fd);
  }
}

function partitioningSink(task: Task, shuffle: ShuffleFiles): Sink {
  const { step } = task.run;
  const cut = { ...framingOf(step).mapOutput, keyOnly: false };
  const partitionOf = partitionerOf(step);
  const builders: (ByteBuilder | undefined)[] = [];
  const wholeLines = new WholeLines();
  let buffered = 0;
  const flush = (): void => {
    builders.forEach((builder, partition) => {
      if (builder?.length) appendFileSync(shuffle.fileFor(task, partition), builder.take());
    });
    buffered = 0;
  };
  const route = (lines: Buffer): void => {
    for (let start = 0, end; (end = lines.indexOf(LF, start)) >= 0; start = end + 1) {
      const partition = partitionOf(lines, start, keyEndOf(lines, start, end, cut));
      (builders[partition] ??= new ByteBuilder()).add(lines, start, end + 1);
    }
    if ((buffered += lines.length) > BUFFERED) flush();
  };
  return {
    write: (chunk) => route(wholeLines.push(chunk)),
    end() {
      route(wholeLines.end());
      flush();
    },
  };
}
