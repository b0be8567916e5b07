/** A split: it holds the lines that start after `start` and no later than `start + length`, and line 1 if `start` is 0. */
export interface FileRange {
  path: string;
  start: number;
  length: number;
}

export interface SplittableFile {
  path: string;
  size: number;
  /** False where the file can only be read from its start. */
  splittable: boolean;
}

/** Only CombineTextInputFormat reads this. */
export const MAX_SPLIT_SIZE = 'mapreduce.input.fileinputformat.split.maxsize';

// As in Hadoop, a remainder of up to a tenth of a split joins the split before it.
const SLOP = 1.1;

/** The size at which Hadoop cuts files, given the number of map tasks that was asked for. */
export function splitSizeOf(totalBytes: number, rules: { maps: number; minSize: number; blockSize: number }): number {
  const goal = Math.floor(totalBytes / Math.max(1, rules.maps));
  return Math.max(1, rules.minSize, Math.min(goal, rules.blockSize));
}

/** A split for each map task, in the order of their numbers. */
export function splitFiles(files: readonly SplittableFile[], splitSize: number): FileRange[] {
  return largestFirst(files.flatMap((file) => splitFile(file, splitSize)));
}

/** The ranges of each map task under CombineTextInputFormat, on one node. A task is closed once it has `maxSize` bytes. */
export function combineFiles(files: readonly SplittableFile[], maxSize: number): FileRange[][] {
  const tasks: { size: number; ranges: FileRange[] }[] = [];
  // An empty file is on no node, so Hadoop comes to it last.
  for (const { path, size, splittable } of files.toSorted((a, b) => Number(a.size === 0) - Number(b.size === 0))) {
    let start = 0;
    do {
      const left = size - start;
      // The last two pieces of a file are made equal, so that neither is tiny.
      const length = !splittable || left <= maxSize ? left : Math.min(maxSize, Math.floor(left / 2));
      if ((tasks.at(-1)?.size ?? Infinity) >= maxSize) tasks.push({ size: 0, ranges: [] });
      const task = tasks[tasks.length - 1];
      task.ranges.push({ path, start, length });
      task.size += length;
      start += length;
    } while (start < size);
  }
  return tasks.sort((a, b) => b.size - a.size).map(({ ranges }) => ranges);
}

export function largestFirst(splits: readonly FileRange[]): FileRange[] {
  return splits.toSorted((a, b) => b.length - a.length);
}

function splitFile({ path, size, splittable }: SplittableFile, splitSize: number): FileRange[] {
  const splits: FileRange[] = [];
  let start = 0;
  for (; splittable && (size - start) / splitSize > SLOP; start += splitSize) {
    splits.push({ path, start, length: splitSize });
  }
  return [...splits, { path, start, length: size - start }];
}
