import type { Case } from './case.ts';
import { describeInput, MRPIPE } from './data-folder.ts';
import { csvTable, measure, peers } from './peers.ts';

const REVIEWS = 568_454;

const TYPES = {
  id: 'BIGINT',
  product: 'TEXT',
  person: 'TEXT',
  profile: 'TEXT',
  helpful: 'INTEGER',
  votes: 'INTEGER',
  score: 'INTEGER',
  seconds: 'BIGINT',
  summary: 'TEXT',
  body: 'TEXT',
};

const QUERIES = {
  'monthly-top': `
    , ratings AS (
      SELECT date_trunc('month', make_timestamp(seconds * 1000000)) AS month, product,
        avg(score) AS score, count(*) AS reviews
      FROM reviews GROUP BY ALL),
    leaders AS (
      SELECT *, row_number() OVER (PARTITION BY month ORDER BY score DESC, reviews DESC, product) AS rank
      FROM ratings QUALIFY rank <= 5)
    SELECT strftime(month, '%Y-%m'), rank, product, ${measure('score')}, reviews FROM leaders ORDER BY month, rank`,

  'user-favorites': `
    , best AS (SELECT person, product, max(score) AS score FROM reviews GROUP BY ALL)
    SELECT person, row_number() OVER (PARTITION BY person ORDER BY score DESC, product) AS rank, product, score
    FROM best QUALIFY rank <= 10 ORDER BY person, rank`,

  'similar-users': `
    , likes AS MATERIALIZED (SELECT DISTINCT person, product FROM reviews WHERE score >= 4),
    keen AS MATERIALIZED (FROM likes WHERE person IN (SELECT person FROM likes GROUP BY ALL HAVING count(*) >= 3)),
    pairs AS (
      SELECT a.person AS a, b.person AS b, count(*) AS common, list(product) AS products
      FROM keen a JOIN keen b USING (product) WHERE a.person < b.person GROUP BY ALL HAVING common >= 3)
    SELECT a, b, common, to_json(list_sort(products)) FROM pairs ORDER BY a, b`,
};

export const reviewCases: Case[] = Object.entries(QUERIES).map(([job, query]) => ({
  name: `reviews/${job}`,
  target: { most: job === 'user-favorites' ? 1.3 : 1.5, of: 'DuckDB' },
  prepare(data, scale) {
    const reviews = data.generated('reviews', REVIEWS * scale);
    return {
      input: describeInput(REVIEWS * scale, reviews),
      ours: { command: [...MRPIPE, 'run', `reviews/${job}`, reviews] },
      rivals: peers(data, job, [reviews], `WITH reviews AS (FROM ${csvTable(reviews, TYPES)}) ${query}`),
    };
  },
}));
