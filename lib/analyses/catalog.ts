import type { Dataset } from '../input/dataset.ts';
import type { Job } from '../job/job.ts';
import * as reviews from './reviews/index.ts';
import * as series from './series/index.ts';
import * as stocks from './stocks/index.ts';
import * as taxi from './taxi/index.ts';

const families: { jobs: Job[]; datasets: Dataset[] }[] = [stocks, reviews, taxi, series];

export const JOBS: readonly Job[] = families.flatMap(({ jobs }) => jobs);
export const DATASETS: readonly Dataset[] = families.flatMap(({ datasets }) => datasets);
