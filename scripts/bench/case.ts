import type { DataFolder } from './data-folder.ts';

/** The share of the full size. */
export const SIZES = { tenth: 0.1, full: 1 } as const;
export type Size = keyof typeof SIZES;

/** One row of the table, at each size. */
export interface Case {
  /** The command line picks cases by the start of this. */
  name: string;
  /** By default, both. */
  sizes?: readonly Size[];
  /** The most that our wall time may be at full size, as a multiple of a rival's: the one named, or else the first. */
  target?: { most: number; of?: string };
  /** The table ends with the geometric mean of the ratios in its family, which is its name up to the slash. */
  isAveraged?: boolean;
  /** Says why it cannot run here, if it cannot. */
  unavailable?(): string | undefined;
  /** Makes the files that are missing. It is not timed. */
  prepare(data: DataFolder, scale: number): Contest | Promise<Contest>;
}

export interface Contest {
  /** For the table, such as `21,000,000 rows, 2.2 GB`. */
  input: string;
  ours: Contender;
  /** With none, ours is only timed. */
  rivals?: Rival[];
  /** The rival is a yardstick that computes nothing, so there are no answers to compare. */
  timeOnly?: boolean;
  /** The share by which numbers in the answers may differ, where they are not printed alike. */
  tolerance?: number;
}

export type Rival = Contender & { name: string };

/** A whole process. It starts in an empty folder, and its stdout goes to a file. */
export interface Contender {
  command: string[];
  /** An untimed shell command that prints the answer, where stdout is not it. It runs in the same folder. */
  answer?: string;
}
