import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { canCut } from '../../input/layout.ts';
import type { InputFile, Plan } from '../../job/plan.ts';
import { splitFiles } from '../../hadoop/splits.ts';
import type { Step } from '../../hadoop/step.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import { isSplittable } from './codecs.ts';
import { shareRanges, type WeighedFile, WORTH_A_TASK } from './share-ranges.ts';

const EFFORT = { none: 1, gzip: 8, bzip2: 100, parquet: 6 };

/** What each map task of a job's step reads. The steps before it must have run. */
export function mapsOf(step: Step, plan: Plan, parallel: number): FileRange[][] {
  const inputs = new Map(plan.files.map((file) => [file.path, file]));
  const files = step.inputs.flatMap((path) => {
    const input = inputs.get(path);
    return input ? [weigh(input)] : partsIn(path);
  });
  if (step.readsRanges && plan.splitSize === undefined) return shareRanges(files, parallel);
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const splitSize = plan.splitSize ?? Math.max(WORTH_A_TASK, Math.ceil(total / parallel));
  return splitFiles(files, splitSize).map((split) => [split]);
}

function weigh({ path, size, layout }: InputFile): WeighedFile {
  if (!layout) return { path, size, splittable: isSplittable(path), effort: 1 };
  const effort = EFFORT[layout.format === 'parquet' ? 'parquet' : layout.compression];
  return { path, size, splittable: canCut(layout), effort };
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
