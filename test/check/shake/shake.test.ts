import { readdirSync } from 'node:fs';
import { folderWith, mrpipe } from '../../support/run.ts';

const INPUT = 'ann\t4\nann\t9\nbob\t2\nann\t1\ncy\t7\nbob\t30\ndee\t5\ncy\t3\nann\t12\n';
const grouping = (add, result) =>
  `awk 'NR>1&&$1!=k{print k "\\t" ${result};s=n=0}{k=$1;n++;${add}}END{if(NR)print k "\\t" ${result}}'`;
const [SUM, MEAN, FIRST] = [grouping('s+=$2', 's'), grouping('s+=$2', 's/n'), grouping('if(n==1)s=$2', 's')];
const TOP = `sh -c 'sort -k2,2nr | sed -n 1p'`;

function shake(flags, more = [], input = INPUT) {
  const cwd = folderWith({ in: input });
  const words = Object.entries({ mapper: 'cat', numReduceTasks: '2', ...flags }).flatMap(([name, value]) => [
    `-${name}`,
    value,
  ]);
  const result = mrpipe(['shake', 'streaming', '-input', 'in', '-output', 'out', ...words, ...more], { cwd });
  expect(readdirSync(cwd)).toEqual(['in']);
  return {
    ...result,
    verdicts: result.stdout
      .split('\n', 7)
      .filter((line) => !/^(chunks|shuffle) /.test(line))
      .map((line) => line.split(' ').at(-1))
      .join(' '),
  };
}

test('a right job is the same in every way', () => {
  expect(shake({ combiner: SUM, reducer: SUM })).toMatchObject({
    status: 0,
    stdout:
      'value order  same\nsplits       same\ncombiner     same\nreducers     same\nchunks       same\nshuffle      same\nrepeat       same\n',
  });
});

test('a reducer that takes the first value depends on the value order', () => {
  const { status, verdicts, stdout } = shake({ reducer: FIRST }, ['--seed', '42']);
  expect([status, verdicts]).toEqual([1, 'differs same skipped same same']);
  expect(stdout).toMatch(
    /differs: "ann"\n.*ascending order:\n +ann\t1\n.*descending order:\n +ann\t9\n.*usual fix.*\n.*--seed 42\n$/,
  );
});

test.each([
  ['a mean as its own combiner', { combiner: MEAN, reducer: MEAN }, 'same same differs same same'],
  ['a mapper that skips its first line', { mapper: 'sed 1d', reducer: SUM }, 'same differs skipped same same'],
  ['a global top-N with two reducers', { reducer: TOP }, 'same same skipped differs same'],
  ['a global top-N with one reducer', { reducer: TOP, numReduceTasks: '1' }, 'same same skipped skipped same'],
  [
    'numbers seeded by the clock',
    { mapper: `awk 'BEGIN{srand()}{print $1, rand()}'` },
    'skipped skipped skipped skipped differs',
  ],
  ['a job with no reduce phase', { reducer: 'NONE' }, 'skipped same skipped skipped same'],
  [
    'a reducer that needs its combiner',
    { combiner: 'sed s/$/!/', reducer: `awk '!/!/{exit 1}'` },
    'skipped skipped differs skipped skipped',
  ],
])('%s', (_, flags, verdicts) => {
  expect(shake(flags)).toMatchObject({ verdicts, status: verdicts.includes('differs') ? 1 : 0 });
});

test('a job that always fails is a failure, and no verdict', () => {
  expect(shake({ mapper: 'false' })).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('exit code 1'),
  });
});

test('a built-in job is shaken through all its steps, and writes no folder', () => {
  const rows = ['A', 'B', 'C'].flatMap((ticker, i) =>
    [1, 2, 3].map((day) => `${ticker},1,${day + i},1,1,9,5,2010-01-0${day}\n`),
  );
  const cwd = folderWith({ 'prices.csv': `ticker,open,close,adj_close,low,high,volume,date\n${rows.join('')}` });
  const { status, stdout } = mrpipe(['shake', 'run', 'stocks/top-growth', 'prices.csv', '--output', 'out'], { cwd });
  expect([status, stdout.match(/ same$/gm).length >= 4, readdirSync(cwd)]).toEqual([0, true, ['prices.csv']]);
});

test('a small file is cut too, however large the others are', () => {
  const skip = `#!/bin/sh\ncase $map_input_file in *small) sed 1d ;; *) cat ;; esac`;
  const cwd = folderWith({ 'in/large': 'row\n'.repeat(500), 'in/small': 'head\na\nb\nc\n', skip });
  const job = ['-files', 'skip', '-input', 'in', '-mapper', 'skip', '-reducer', 'NONE'];
  expect(mrpipe(['shake', 'streaming', ...job], { cwd }).stdout).toMatch(/^splits +differs$/m);
});

test('sums that differ in their last digit are called rounding, which --tolerance passes', () => {
  const reducer = grouping('s+=$2/7', 'sprintf("%.17g", s)');
  const strict = shake({ reducer, numReduceTasks: '1' });
  expect([strict.status, strict.stdout]).toEqual([1, expect.stringMatching(/^value order +rounding\n[^]*--tolerance/)]);
  expect(shake({ reducer, numReduceTasks: '1' }, ['--tolerance=1e-9']).status).toBe(0);
});

const onChunks = (body) => `node -e 'let all = ""; process.stdin.on("data", (chunk) => { ${body} })'`;

test.each([
  ['each chunk for the whole input', onChunks('console.log(String(chunk).split("\\n").length)'), INPUT],
  ['each of many chunks for the whole input', onChunks('console.log(chunk.length)'), INPUT.repeat(9000)],
  [
    'each chunk for whole characters',
    `${onChunks('all += chunk').slice(0, -1)}.on("end", () => console.log(all))'`,
    'añ\n',
  ],
])('a script that takes %s depends on the chunks, and not on the clock', (_, mapper, input) => {
  const { status, stdout } = shake({ mapper, reducer: 'NONE' }, [], input);
  expect([status, stdout.match(/^\w+(?= +differs)/gm)]).toEqual([1, ['chunks']]);
});

test('a fault that only an ordinary run meets is found', () => {
  // The usual shuffle gives a key's values in the reverse of their arrival, which no varied run does.
  const input = [3, 1, 4, 5, 9, 2, 6, 8, 7].map((value) => `a\t${value}\n`).join('');
  const reducer = `awk '{ seen = seen $2 } END { print seen == "786295413" }'`;
  const { stdout } = shake({ reducer, numReduceTasks: '1' }, [], input);
  expect(stdout.match(/^\w+(?= +differs)/gm)).toEqual(['shuffle']);
});

test('a reducer that crashes on no input is told so, and not of a top-N', () => {
  const { stdout } = shake({ reducer: `awk '{ print } END { exit NR == 0 }'` });
  expect(stdout).toMatch(/^The reducer fails when it has no input[^]*usual fix: close the last group/m);
});

test('a line with no tab is shown beside its like', () => {
  const reducer = `awk -v OFS=, '{ last[$1] = $2 } END { for (key in last) print key, last[key] }'`;
  expect(shake({ reducer }).stdout).toMatch(/First line that differs:\n.*\n +ann,9\t\n.*\n +ann,1\t\n/);
});

test('a job that writes sequence files is compared by its records', () => {
  const outputformat = 'org.apache.hadoop.mapred.SequenceFileOutputFormat';
  expect(shake({ reducer: SUM, outputformat }).status).toBe(0);
});
