import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { canCut, effortOf } from '../../input/formats.ts';
import type { InputFile } from '../../job/plan.ts';
import { splitFiles, type FileRange, type SplittableFile } from '../../hadoop/splits.ts';
import type { Step } from '../../hadoop/step.ts';
import { isSplittable } from '../../codecs/hadoop.ts';
import type { Workload } from '../engine.ts';

/** `effort` is the time that a stored byte takes, where a byte of plain text takes 1. */
type WeighedFile = SplittableFile & { effort: number };

// In bytes of plain text: the least that pays for starting a process, and the cost of opening a file.
const WORTH_A_TASK = 6 << 20;
const FILE_COST = 64 << 10;
// Each task adds notes to its output, so smaller splits of that output would multiply the tasks at every step.
const LEAST_SPLIT_OF_A_PART = 16 << 10;

/** What each map task of a step reads. The steps before it must have run. */
export function mapsOf(step: Step, workload: Workload, parallel: number, splitsOfEach?: number): FileRange[][] {
  const inputs = new Map(workload.files.map((file) => [file.path, file]));
  const files = step.inputs.flatMap((path) => {
    const input = inputs.get(path);
    return input ? [weigh(input)] : partsIn(path);
  });
  if (splitsOfEach && inputs.has(step.inputs[0])) {
    return files
      .flatMap((file) => splitFiles([file], Math.ceil(file.size / splitsOfEach) || 1))
      .map((split) => [split]);
  }
  if (step.readsRanges && workload.splitSize === undefined) return shareRanges(files, parallel);
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const splitSize = workload.splitSize ?? Math.max(WORTH_A_TASK, Math.ceil(total / parallel));
  const least = inputs.has(step.inputs[0]) ? 1 : LEAST_SPLIT_OF_A_PART;
  return splitFiles(files, Math.max(least, splitSize)).map((split) => [split]);
}

function weigh({ path, size, layout }: InputFile): WeighedFile {
  if (!layout) return { path, size, splittable: isSplittable(path), effort: 1 };
  return { path, size, splittable: canCut(layout), effort: effortOf(layout) };
}

function partsIn(folder: string): WeighedFile[] {
  return readdirSync(folder)
    .filter((name) => name.startsWith('part-'))
    .sort()
    .map((name) => ({
      path: join(folder, name),
      size: statSync(join(folder, name)).size,
      splittable: true,
      effort: 1,
    }));
}

/** Shares files among at most `parallel` tasks, cutting them where it can, so that all the tasks end together. */
export function shareRanges(files: readonly WeighedFile[], parallel: number): FileRange[][] {
  const costOf = ({ size, effort }: WeighedFile): number => size * effort + FILE_COST;
  const total = files.reduce((sum, file) => sum + costOf(file), 0);
  const count = Math.max(1, Math.min(parallel, Math.floor(total / WORTH_A_TASK)));
  const tasks = Array.from({ length: count }, () => ({ cost: 0, ranges: [] as FileRange[] }));

  for (const file of files.filter(({ splittable }) => !splittable).sort((a, b) => costOf(b) - costOf(a))) {
    const idlest = tasks.reduce((best, task) => (task.cost < best.cost ? task : best));
    idlest.ranges.push({ path: file.path, start: 0, length: file.size });
    idlest.cost += costOf(file);
  }

  // The rest fills the tasks to one level, leaving out any that a whole file has already taken past it.
  tasks.sort((a, b) => b.cost - a.cost);
  let [next, remaining] = [0, total];
  while (next < count - 1 && tasks[next].cost > remaining / (count - next)) remaining -= tasks[next++].cost;
  const level = remaining / (count - next);
  for (const { path, size, effort } of files.filter(({ splittable }) => splittable)) {
    let start = 0;
    do {
      while (next < count - 1 && tasks[next].cost >= level) next++;
      const room = next < count - 1 ? Math.ceil((level - tasks[next].cost) / effort) : Infinity;
      const length = size - start <= room + FILE_COST ? size - start : room;
      tasks[next].ranges.push({ path, start, length });
      tasks[next].cost += length * effort + FILE_COST;
      start += length;
    } while (start < size);
  }
  return tasks.map(({ ranges }) => ranges).filter((ranges) => ranges.length > 0);
}
