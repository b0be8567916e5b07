import type { ResultShape } from '../protocol/columns.ts';
import type { Reject } from '../protocol/notes.ts';

export interface RowCounts {
  read: number;
  filtered: number;
  rejected: number;
}

/** Describes an output folder. It holds no engine, time or task count, so it is the same bytes wherever the job ran. */
export interface Manifest extends ResultShape {
  formatVersion: number;
  job: string;
  summary: string;
  options: Record<string, string | number | boolean>;
  inputs: { dataset: string; file: string; bytes: number }[];
  counters: {
    /** By dataset. */
    rows: Record<string, RowCounts>;
    /** The job's own, by name. */
    job: Record<string, number>;
  };
  /** The first few. */
  rejects: Reject[];
}
