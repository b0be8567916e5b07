import { someOf } from '../../base/numbers.ts';
import type { Chart, NamedRow } from '../../results/charts/chart.ts';
import { distribution, lines, ranking } from '../../results/charts/shapes.ts';
import { Grid, Leaders, Tally } from '../../results/charts/tally.ts';
import { millisecondsOf } from '../../results/rows.ts';
import type { Recipes } from '../family.ts';

export const RECIPES: Recipes = {
  'reviews/monthly-top': [monthlyTop, 'month rank product avg_score reviews'],
  'reviews/user-favorites': [userFavorites, 'product score'],
  'reviews/similar-users': [similarUsers, 'user_a user_b common products'],
};

async function monthlyTop(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const products = new Tally();
  const [best, last] = [new Map<string, number>(), new Map<string, number>()];
  const reviews = new Grid();
  for await (const row of rows) {
    products.add(row.product);
    last.set(row.month, Number(row.avg_score));
    if (row.rank !== '1') continue;
    best.set(row.month, Number(row.avg_score));
    reviews.add('First place', row.month, Number(row.reviews));
  }
  const months = { name: 'Month', labels: [...best.keys()] };
  const times = months.labels.map(millisecondsOf);
  const scores = [
    { name: 'First place', values: [...best.values()] },
    { name: 'Last place listed', values: [...last.values()] },
  ];
  const title = "Products most often among a month's best";
  return [
    ranking({ title, of: 'products', measure: { name: 'Months' }, notes: products.notes }, products.leaders(15)),
    lines({ title: "Average score of each month's best", measure: { name: 'Score, 1 to 5' } }, months, scores, times),
    lines(
      { title: "Reviews behind each month's first place", measure: { name: 'Reviews' } },
      months,
      [reviews.series('First place', months.labels)],
      times,
    ),
  ];
}

async function userFavorites(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const [products, scores] = [new Tally(), new Tally()];
  for await (const row of rows) {
    products.add(row.product);
    scores.add(row.score);
  }
  const title = "Products on the most users' lists";
  return [
    ranking({ title, of: 'products', measure: { name: 'Users' }, notes: products.notes }, products.leaders(15)),
    distribution({ title: 'Scores of the listed products', measure: { name: 'Listings' } }, 'Score', scores),
  ];
}

async function similarUsers(rows: AsyncIterable<NamedRow>): Promise<Chart[]> {
  const pairs = new Leaders(15);
  const sizes = new Tally();
  for await (const row of rows) {
    pairs.offer(`${row.user_a} & ${row.user_b}`, Number(row.common), row.products);
    sizes.add(row.common);
  }
  for (const pair of pairs.entries) pair.detail = someOf(JSON.parse(pair.detail ?? '[]') as string[], 8);
  const measure = { name: 'Products that both liked' };
  return [
    ranking({ title: 'The users with the most in common', of: 'pairs', measure }, pairs),
    distribution({ title: 'How much the pairs have in common', measure: { name: 'Pairs' } }, measure.name, sizes),
  ];
}
