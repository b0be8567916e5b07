import type { Dataset } from '../../input/dataset.ts';
import type { Job } from '../../job/job.ts';
import { trips, zones } from './datasets.ts';
import { hourlyProfile, monthlyTips, topDestinations } from './jobs.ts';

export const jobs: Job[] = [monthlyTips, hourlyProfile, topDestinations];
export const datasets: Dataset[] = [trips, zones];
