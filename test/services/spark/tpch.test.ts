import { expectAnswer, generateTables } from '../../support/tpch.ts';

let tables;
beforeAll(() => (tables = generateTables('csv')));

test.each(['q04', 'q05', 'q13'])("%s gives DuckDB's answer on Spark", (query) => {
  expect(expectAnswer(query, tables, 'csv', ['--engine', 'spark'])).not.toBe('');
});
