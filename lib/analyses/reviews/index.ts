import type { Dataset } from '../../input/dataset.ts';
import type { Job } from '../../job/job.ts';
import { reviews } from './datasets.ts';
import { monthlyTop, similarUsers, userFavorites } from './jobs.ts';

export const jobs: Job[] = [monthlyTop, userFavorites, similarUsers];
export const datasets: Dataset[] = [reviews];
