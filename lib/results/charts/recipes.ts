import type { Manifest } from '../manifest.ts';
import { recipeByColumns } from './any-job.ts';
import type { Recipe } from './chart.ts';
import { monthlyTop, similarUsers, userFavorites } from '../../analyses/reviews/charts.ts';
import { align, similarity } from '../../analyses/series/charts.ts';
import { sectorTrends, topGrowth, trendGroups, trendPairs } from '../../analyses/stocks/charts.ts';
import { hourlyProfile, monthlyTips, topDestinations } from '../../analyses/taxi/charts.ts';

// With the columns that each reads, since a user's job may take a built-in one's name.
const RECIPES = new Map<string, [Recipe, string]>([
  ['stocks/top-growth', [topGrowth, 'ticker growth_pct min_low max_high']],
  ['stocks/sector-trends', [sectorTrends, 'sector year total_volume growth_pct avg_daily_close']],
  ['stocks/trend-pairs', [trendPairs, 'trend sector_a sector_b']],
  ['stocks/trend-groups', [trendGroups, 'size trend names']],
  ['reviews/monthly-top', [monthlyTop, 'month rank product avg_score reviews']],
  ['reviews/user-favorites', [userFavorites, 'product score']],
  ['reviews/similar-users', [similarUsers, 'user_a user_b common products']],
  ['taxi/monthly-tips', [monthlyTips, 'month tip_pct trips']],
  ['taxi/hourly-profile', [hourlyProfile, 'hour trips avg_tip zone_pct']],
  ['taxi/top-destinations', [topDestinations, 'day rank zone_id zone trips']],
  ['series/align', [align, 'name values']],
  ['series/similarity', [similarity, 'similarity stock topic_a topic_b']],
]);

export function recipeFor(manifest: Manifest): Recipe {
  const [recipe, needs = ''] = RECIPES.get(manifest.job) ?? [];
  const hasColumns = needs.split(' ').every((needed) => manifest.columns.some(({ name }) => name === needed));
  return recipe && hasColumns ? recipe : recipeByColumns(manifest);
}
