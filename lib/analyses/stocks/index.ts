import type { Family } from '../family.ts';
import { companies, prices } from './datasets.ts';
import { sectorTrends, topGrowth, trendGroups, trendPairs } from './jobs.ts';

export const family: Family = {
  jobs: [topGrowth, sectorTrends, trendPairs, trendGroups],
  datasets: [prices, companies],
  recipes: async () => (await import('./charts.ts')).RECIPES,
  generators: async () => ({
    prices: (await import('./generate-prices.ts')).prices,
    companies: (await import('./generate-companies.ts')).companies,
  }),
};
