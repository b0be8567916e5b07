import type { Dataset } from '../../input/dataset.ts';
import type { Job } from '../../job/job.ts';
import { series } from './datasets.ts';
import { align, similarity } from './jobs.ts';

export const jobs: Job[] = [align, similarity];
export const datasets: Dataset[] = [series];
