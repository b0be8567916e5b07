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
