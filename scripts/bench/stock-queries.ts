import { csvTable, measure } from './peers.ts';

// Generated prices have one row for a ticker and day, so these queries are spared the mean that our jobs take.

const growth = (first: string, last: string): string => `floor(100 * (${last} - ${first}) / ${first} + 1e-9)::BIGINT`;
const TREND = `string_agg(printf('%d:%+d%%', year, growth), ',' ORDER BY year)`;

export function stockTables(prices: string, companies: string): string {
  const numbers = { open: 'DOUBLE', close: 'DOUBLE', adj_close: 'DOUBLE', low: 'DOUBLE', high: 'DOUBLE' };
  const names = { ticker: 'TEXT', exchange: 'TEXT', name: 'TEXT', sector: 'TEXT', industry: 'TEXT' };
  return `
    WITH prices AS (FROM ${csvTable(prices, { ticker: 'TEXT', ...numbers, volume: 'BIGINT', date: 'DATE' })}),
    companies AS (FROM ${csvTable(companies, names)})`;
}

const TICKER_YEARS = `
  ticker_years AS (
    SELECT ticker, year(date) AS year, min(date) AS first_day, max(date) AS last_day,
      arg_min(close, date) AS first_close, arg_max(close, date) AS last_close
    FROM prices WHERE date BETWEEN '2016-01-01' AND '2018-12-31' GROUP BY ALL)`;

/** Each follows `stockTables`. */
export const STOCK_QUERIES = {
  'top-growth': `
    , leaders AS (
      SELECT ticker, ${growth('arg_min(close, date)', 'arg_max(close, date)')} AS growth,
        min(low) AS low, max(high) AS high, avg(volume) AS volume
      FROM prices WHERE date BETWEEN '1998-01-01' AND '2018-12-31'
      GROUP BY ticker ORDER BY growth DESC, ticker LIMIT 10)
    SELECT row_number() OVER (ORDER BY growth DESC, ticker), ticker, growth,
      ${measure('low')}, ${measure('high')}, ${measure('volume')}
    FROM leaders ORDER BY 1`,

  'sector-trends': `
    , days AS (
      SELECT coalesce(sector, 'N/A') AS sector, date, sum(close) AS close, sum(volume) AS volume
      FROM prices LEFT JOIN companies USING (ticker)
      WHERE date BETWEEN '2004-01-01' AND '2018-12-31' GROUP BY ALL)
    SELECT sector, year(date), sum(volume), ${growth('arg_min(close, date)', 'arg_max(close, date)')},
      ${measure('avg(close)')}
    FROM days GROUP BY 1, 2 ORDER BY 1, 2`,

  'trend-pairs': `
    , ${TICKER_YEARS},
    ends AS (
      SELECT name, sector, year,
        if(first_day = min(first_day) OVER company_year, first_close, 0) AS first_close,
        if(last_day = max(last_day) OVER company_year, last_close, 0) AS last_close
      FROM ticker_years JOIN companies USING (ticker) WINDOW company_year AS (PARTITION BY name, sector, year)),
    years AS (
      SELECT name, sector, year, ${growth('sum(first_close)', 'sum(last_close)')} AS growth FROM ends GROUP BY ALL),
    trends AS MATERIALIZED (SELECT name, sector, ${TREND} AS trend FROM years GROUP BY ALL)
    SELECT trend, a.name, a.sector, b.name, b.sector
    FROM trends a JOIN trends b USING (trend) WHERE a.name < b.name AND a.sector <> b.sector ORDER BY ALL`,

  'trend-groups': `
    , ${TICKER_YEARS},
    years AS (
      SELECT name, year, ${growth('sum(first_close)', 'sum(last_close)')} AS growth
      FROM ticker_years JOIN companies USING (ticker) GROUP BY ALL),
    trends AS (SELECT name, ${TREND} AS trend FROM years GROUP BY name HAVING count(*) = 3)
    SELECT count(*) AS size, trend, to_json(list_sort(list(name)))
    FROM trends GROUP BY trend HAVING size >= 2 ORDER BY size DESC, trend`,
};
