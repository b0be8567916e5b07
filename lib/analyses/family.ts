import type { Dataset } from '../input/dataset.ts';
import type { Job } from '../job/job.ts';
import type { Recipe } from '../results/charts/chart.ts';

/** For each job's name, its recipe and the columns that it reads, since a user's job may take a built-in one's name. */
export type Recipes = Record<string, [recipe: Recipe, columns: string]>;

/** Analyses of one kind of data. Charts and generators load on demand, so that a run does not wait for them. */
export interface Family {
  jobs: Job[];
  datasets: Dataset[];
  recipes(): Promise<Recipes>;
  generators(): Promise<Record<string, Generator>>;
}

export interface Request {
  rows: number;
  seed: number;
  shuffle: boolean;
}

/** One kind of synthetic file. The same request always gives the same bytes. */
export interface Generator {
  summary: string;
  defaultRows: number;
  /** Whether `write` heeds `shuffle`. */
  canShuffle?: boolean;
  /** The file, header included. A chunk may be overwritten once the next is asked for. */
  write(request: Request): Iterable<Uint8Array | string>;
}
