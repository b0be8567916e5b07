import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { growingRows, pricesOf } from '../support/prices.ts';
import { folderWith, mrpipe } from '../support/run.ts';

// Lines 501 to 503 are bad: 0.5% of the file, but far more of one small split.
const rows = growingRows(300).map((row, index) => (index >= 499 && index <= 501 ? [row[0], 'oops', row[2]] : row));
const WAYS = [[[]], [['--split-size', '4k', '--reducers', '2']], [['--engine', 'pipe']]];
const rejectsIn = (cwd) =>
  readFileSync(join(cwd, 'out/_rejects.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe.each(WAYS)('with %j', (way) => {
  const run = (cwd, ...args) =>
    mrpipe(['run', 'stocks/top-growth', 'prices.csv', '--output', 'out', ...way, ...args], { cwd });

  test('rejects within the budget are kept with their lines', () => {
    const cwd = folderWith({ 'prices.csv': pricesOf(rows) });
    const { status, stderr } = run(cwd);
    expect(status).toBe(0);
    expect(stderr).toContain('600 rows read, 0 filtered, 3 rejected\n  rejected prices.csv, line 501, column close');
    expect(rejectsIn(cwd)).toEqual(
      [501, 502, 503].map((line) => ({
        dataset: 'prices',
        file: 'prices.csv',
        line,
        column: 'close',
        reason: expect.any(String),
        text: expect.stringContaining('oops'),
      })),
    );
  });

  test.each([
    [['--max-rejects', '2'], 'The main cause is prices.csv, column close'],
    [['--strict'], 'prices.csv, line 501, column close'],
  ])('%j fails and leaves nothing', (args, message) => {
    const cwd = folderWith({ 'prices.csv': pricesOf(rows) });
    expect(run(cwd, ...args)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });

  test("a side input's rows and rejects count once, however many tasks read it", () => {
    const cwd = folderWith({
      'prices.csv': pricesOf(growingRows(300)),
      'companies.csv': 'ticker,name,sector\nT1,ONE,S\n,NONE,S\n',
    });
    const args = [
      'run',
      'stocks/trend-pairs',
      'prices.csv',
      'companies=companies.csv',
      '--max-rejects',
      '1',
      '--output',
      'out',
    ];
    const { stderr } = mrpipe([...args, ...way], { cwd });
    expect(stderr).toContain(
      'prices: 600 rows read, 598 filtered, 0 rejected\ncompanies: 2 rows read, 0 filtered, 1 rejected',
    );
    expect(rejectsIn(cwd)).toMatchObject([{ file: 'companies.csv', line: 3, column: 'ticker' }]);
  });
});

test.each([[['--split-size', '100k']], [['--engine', 'pipe']]])(
  'quoted rows far past the head are text, with %j',
  (way) => {
    const filler = 'A,10,1,2,100,2016-01-04,\n'.repeat(20_000);
    const quoted = `A,20,1,2,100,2017-01-04,"see\n${'FAKE,1,1,2,100,2016-01-04,\n'.repeat(5000)}"\n`;
    const cwd = folderWith({
      'prices.csv': `ticker,close,low,high,volume,date,remark\n${filler}${quoted}A,oops,1,2,100,2016-01-04,\n`,
    });
    const { stdout, stderr } = mrpipe(['run', 'stocks/top-growth', 'prices.csv', ...way], { cwd });
    expect(stdout).toBe('1\tA\t100\t1.0000\t2.0000\t100.0000\n');
    expect(stderr).toContain('20,002 rows read, 0 filtered, 1 rejected\n  rejected prices.csv, line 25004');
  },
);
