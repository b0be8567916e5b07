import { isLineSafe } from '../../input/layout.ts';
import type { InputFile } from '../../job/plan.ts';
import { codecSuffixOf } from './bundle.ts';

/** Whether Hadoop's line reader, which Spark and Hive use too, would get a file wrong under any name. */
export function needsConverting({ layout }: InputFile): boolean {
  // It finds bzip2's blocks by searching, so it passes over a damaged one, and over a missing end, in silence.
  return layout !== undefined && (!isLineSafe(layout) || layout.compression === 'bzip2');
}

/** The suffix that a file must have, as that reader chooses a codec by name where mrpipe goes by content. */
export function suffixFor({ layout, path }: InputFile): string {
  if (!layout) return codecSuffixOf(path);
  return layout.compression === 'gzip' ? '.gz' : '';
}
