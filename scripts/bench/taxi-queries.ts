import { csvTable, measure } from './peers.ts';

const amounts = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, 'DOUBLE']));

/** The types of TLC's own Parquet files. */
export const TRIP_TYPES = {
  VendorID: 'INTEGER',
  tpep_pickup_datetime: 'TIMESTAMP',
  tpep_dropoff_datetime: 'TIMESTAMP',
  passenger_count: 'BIGINT',
  trip_distance: 'DOUBLE',
  RatecodeID: 'BIGINT',
  store_and_fwd_flag: 'TEXT',
  PULocationID: 'INTEGER',
  DOLocationID: 'INTEGER',
  payment_type: 'BIGINT',
  ...amounts('fare_amount', 'extra', 'mta_tax', 'tip_amount', 'tolls_amount', 'improvement_surcharge'),
  ...amounts('total_amount', 'congestion_surcharge', 'airport_fee'),
};

export function taxiTables(tripTable: string, zones: string): string {
  return `
    WITH trips AS (
      FROM ${tripTable}
      WHERE payment_type <> 0 AND fare_amount >= 0 AND tip_amount >= 0 AND tolls_amount >= 0 AND total_amount >= 0),
    zones AS (FROM ${csvTable(zones, { id: 'INTEGER', borough: 'TEXT', place: 'TEXT', service: 'TEXT' })})`;
}

/** Each follows `taxiTables`, and scans the trips once. */
export const TAXI_QUERIES = {
  'monthly-tips': `
    , months AS (
      SELECT date_trunc('month', tpep_dropoff_datetime) AS month, count(*) AS trips,
        100 * sum(tip_amount) / nullif(sum(total_amount) - sum(tolls_amount), 0) AS share
      FROM trips WHERE payment_type = 1 GROUP BY ALL)
    SELECT strftime(month, '%Y-%m'), ${measure('share')}, trips FROM months ORDER BY month`,

  'hourly-profile': `
    , cells AS MATERIALIZED (
      SELECT date_trunc('hour', tpep_pickup_datetime) AS hour, PULocationID AS zone_id, payment_type,
        count(*) AS n, sum(tip_amount) AS tips, sum(tip_amount * tip_amount) AS squares
      FROM trips GROUP BY ALL),
    hours AS MATERIALIZED (
      SELECT hour, sum(n) AS trips, sum(tips) / trips AS mean, sum(squares) / trips AS square FROM cells GROUP BY hour),
    payments AS (
      SELECT hour, first(payment_type ORDER BY n DESC, payment_type) AS top
      FROM (SELECT hour, payment_type, sum(n) AS n FROM cells GROUP BY ALL) GROUP BY hour),
    shares AS (
      SELECT hour, string_agg('"' || zone_id || '":' || ${measure('100 * n / trips')}, ',' ORDER BY zone_id) AS entries
      FROM (SELECT hour, zone_id, sum(n) AS n FROM cells GROUP BY ALL) JOIN hours USING (hour) GROUP BY hour)
    SELECT strftime(hour, '%Y-%m-%d %H'), trips, ${measure('mean')},
      ${measure('sqrt(greatest(0, square - mean * mean))')}, top, '{' || entries || '}'
    FROM hours JOIN payments USING (hour) JOIN shares USING (hour) ORDER BY hour`,

  'top-destinations': `
    , arrivals AS (
      SELECT tpep_dropoff_datetime::DATE AS day, DOLocationID AS id, count(*) AS trips,
        avg(passenger_count) AS passengers, avg(fare_amount) AS fare, stddev_pop(fare_amount) AS spread
      FROM trips GROUP BY ALL),
    busiest AS (
      SELECT *, row_number() OVER (PARTITION BY day ORDER BY trips DESC, id) AS rank FROM arrivals QUALIFY rank <= 5)
    SELECT day, rank, id, borough || '/' || place, trips, ${measure('passengers')}, ${measure('fare')}, ${measure('spread')}
    FROM busiest LEFT JOIN zones USING (id) ORDER BY day, rank`,
};
