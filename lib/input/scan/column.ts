import type { Problem } from '../cells/cell.ts';
import type { Column } from '../rows/table.ts';
import type { Dictionary } from './dictionary.ts';
import type { Kernel } from './kernel.ts';

/** A slot's state while it waits for the slow path. */
export const IRREGULAR = 2;

export interface ColumnSetting {
  kernel: Kernel;
  dictionary: Dictionary;
  states: Uint8Array;
  values: Column;
  /** Reads the cell at these bytes the ordinary way. */
  read(start: number, end: number): string | number | Problem;
}

/** Turns the cells that the kernel has found into one column's values. A slot that it cannot fill becomes `IRREGULAR`. */
export interface ColumnScanner {
  scan(from: number, until: number): void;
}
