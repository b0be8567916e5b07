import type { Family } from '../family.ts';
import { reviews } from './datasets.ts';
import { monthlyTop, similarUsers, userFavorites } from './jobs.ts';

export const family: Family = {
  jobs: [monthlyTop, userFavorites, similarUsers],
  datasets: [reviews],
  recipes: async () => (await import('./charts.ts')).RECIPES,
  generators: async () => ({ reviews: (await import('./generate.ts')).reviews }),
};
