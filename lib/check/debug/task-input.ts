import type { Changes } from './trial.ts';
import type { RecordFile } from './record-file.ts';
import type { Haystack } from './search.ts';

/** A failed script's input as records on stdin, however the task first got it. */
export interface TaskInput extends Pick<Haystack, 'cutNear'> {
  records: RecordFile;
  /** What the task needs to read them so. */
  changes: Changes;
  /** They were made anew from a whole file, so they may hold another fault before the task's own. */
  isConverted?: boolean;
  /** What to call each of these records, which are in order: its `FILE:LINE`, or its key. */
  labelsOf(numbers: number[]): Promise<string[]>;
}
