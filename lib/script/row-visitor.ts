import type { Tally } from '../input/reading.ts';

/**
 * What a mapper does with the rows of its input.
 * @internal
 */
export interface RowVisitor {
  /** `line` gives the line of the row that is being visited, from the start of the split, where that is known. */
  beginSplit?(split: { name: string; start: number | null }, tally: Tally, line: () => number | null): void;
  /** One row object is reused. */
  visit: (row: unknown) => void;
  /** Reading waits for these two, so a visitor may do its asynchronous work in them. */
  endBatch?(): Promise<void> | void;
  endSplit?(): Promise<void> | void;
  finish(): void;
}
