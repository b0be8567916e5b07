import { QUERIES } from '../../../scripts/bench/tpch/workload.ts';
import { expectAnswer, generateTables } from '../../support/tpch.ts';

let csv, parquet;
beforeAll(() => ([csv, parquet] = ['csv', 'parquet'].map(generateTables)));

test.each([...QUERIES.keys()])("%s gives DuckDB's answer", (query) => {
  expect(expectAnswer(query, csv, 'csv')).not.toBe('');
});

test.each(['q03', 'q09', 'q13', 'q18', 'q21'])('%s gives the same bytes when its sides do not fit', (query) => {
  const plain = expectAnswer(query, csv, 'csv', ['--plan', 'plain']);
  expect(expectAnswer(query, csv, 'csv', ['--join-memory', '100k', '--reducers', '2'])).toBe(plain);
});

test.each(['q06', 'q12'])("%s gives DuckDB's answer from Parquet", (query) => {
  expect(expectAnswer(query, parquet, 'parquet')).not.toBe('');
});
