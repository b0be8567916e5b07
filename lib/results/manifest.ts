import type { ResultShape } from '../protocol/columns.ts';
import type { Reject } from '../protocol/notes.ts';

export const FORMAT_VERSION = 1;

// Hadoop skips names that start with an underscore, so an output folder can be the next job's input.
export const MANIFEST_FILE = '_manifest.json';
export const SUCCESS_FILE = '_SUCCESS';
/** One `Reject` a line, by file and line. Written only when there are some. */
export const REJECTS_FILE = '_rejects.jsonl';
/** One `{name, reason}` a line, by name. Written only when there are some. */
export const OMITTED_FILE = '_omitted.jsonl';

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
