import type { Dataset } from '../../input/dataset.ts';
import type { Job } from '../../job/job.ts';
import { companies, prices } from './datasets.ts';
import { sectorTrends, topGrowth, trendGroups, trendPairs } from './jobs.ts';

export const jobs: Job[] = [topGrowth, sectorTrends, trendPairs, trendGroups];
export const datasets: Dataset[] = [prices, companies];
