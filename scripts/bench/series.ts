import { join } from 'node:path';
import { withCommas } from '../../lib/base/numbers.ts';
import { ROWS_A_STOCK, ROWS_A_TOPIC } from '../../lib/analyses/series/generate.ts';
import type { Case, Contest } from './case.ts';
import { type DataFolder, describeInput, describeSize, MRPIPE } from './data-folder.ts';
import { duckdb, sqlText } from './peers.ts';

const STOCKS = 29_821;
const TOPICS = 1001;
const AGGREGATES = ['avg', 'min', 'max'];

// Where these are set to hold OpenBLAS to an old processor's kernels, they would slow NumPy.
const WITH_BEST_BLAS = ['env', '-u', 'OPENBLAS_CORETYPE', '-u', 'OPENBLAS_L2_SIZE'];

export const seriesCases: Case[] = [
  {
    name: 'series/align',
    prepare(data, scale) {
      const rows = Math.round(STOCKS * scale) * ROWS_A_STOCK;
      const stocks = data.generated('series', rows);
      return {
        input: describeInput(rows, stocks),
        ours: { command: [...MRPIPE, 'run', 'series/align', stocks] },
        rivals: [duckdb(data, alignQuery(stocks))],
      };
    },
  },
  ...AGGREGATES.map((aggregate): Case => ({
    name: `series/small-${aggregate}`,
    sizes: ['full'],
    target: { most: 2 },
    prepare(data) {
      const { files, ...contest } = search(data, 1000, 250, aggregate);
      const script = join(import.meta.dirname, 'series-numpy.py');
      const command = [...WITH_BEST_BLAS, data.python(), script, ...files, aggregate];
      return { ...contest, rivals: [{ name: 'DuckDB and NumPy', command }] };
    },
  })),
  // These have no rival, as the matrix products for min or max would come to 39 trillion operations.
  ...AGGREGATES.map((aggregate): Case => ({
    name: `series/similarity-${aggregate}`,
    prepare: (data, scale) => search(data, Math.round(STOCKS * scale), TOPICS, aggregate),
  })),
];

function search(data: DataFolder, stocks: number, topics: number, aggregate: string): Contest & { files: string[] } {
  const files = [data.generated('series', stocks * ROWS_A_STOCK), data.generated('topics', topics * ROWS_A_TOPIC)];
  const inputs = [`stocks=${files[0]}`, `topics=${files[1]}`];
  return {
    files,
    input: `${withCommas(stocks)} stocks (${describeSize(files[0])}), ${withCommas(topics)} topics`,
    ours: { command: [...MRPIPE, 'run', 'series/similarity', ...inputs, '--aggregate', aggregate] },
  };
}

/** Each reading is repeated until the next, which spares a join with the calendar. */
function alignQuery(path: string): string {
  return `
    WITH dated AS (
      SELECT name, date - DATE '2015-12-28' AS day, value
      FROM read_csv(${sqlText(path)}, auto_detect = false, header = false, dateformat = '%m/%d/%Y',
        columns = {name: TEXT, date: DATE, value: DOUBLE, volume: BIGINT})
      WHERE date BETWEEN '2016-01-01' AND '2020-12-31'),
    highest AS (SELECT name, day - 2 * (day // 7) - 4 AS day, max(value) AS value FROM dated WHERE day % 7 < 5 GROUP BY ALL),
    lists AS (SELECT name, list_sort(list({day: day, value: value})) AS readings FROM highest GROUP BY name),
    spans AS (
      SELECT name, readings[1].day AS late, readings[1].value AS first,
        list_transform(readings, lambda r, i: {value: r.value, days: coalesce(readings[i + 1].day, 1305) - r.day}) AS spans
      FROM lists)
    SELECT name, replace(replace(
      to_json(repeat([first], late) || flatten([repeat([s.value], s.days) FOR s IN spans])), '.0,', ','), '.0]', ']')
    FROM spans WHERE late <= 1 AND list_max([s.days FOR s IN spans]) <= 2 ORDER BY name`;
}
