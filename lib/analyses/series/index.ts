import type { Family } from '../family.ts';
import { series } from './datasets.ts';
import { align, similarity } from './jobs.ts';

export const family: Family = {
  jobs: [align, similarity],
  datasets: [series],
  recipes: async () => (await import('./charts.ts')).RECIPES,
  generators: async () => (await import('./generate.ts')).seriesGenerators,
};
