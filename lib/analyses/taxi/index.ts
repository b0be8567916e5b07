import type { Family } from '../family.ts';
import { trips, zones } from './datasets.ts';
import { hourlyProfile, monthlyTips, topDestinations } from './jobs.ts';

export const family: Family = {
  jobs: [monthlyTips, hourlyProfile, topDestinations],
  datasets: [trips, zones],
  recipes: async () => (await import('./charts.ts')).RECIPES,
  generators: async () => ({
    trips: (await import('./generate-trips.ts')).trips,
    zones: (await import('./generate-zones.ts')).zones,
  }),
};
