import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { growingRows, pricesOf } from '../support/prices.ts';
import { cli, folderWith, mrpipe, shell } from '../support/run.ts';

const TOP_TWO = '1\tT299\t299\t1.0000\t2.0000\t100.0000\n2\tT298\t298\t1.0000\t2.0000\t100.0000\n';
const withPrices = (more = {}) => folderWith({ 'prices.csv': pricesOf(growingRows(300)), ...more });
const topGrowth = (cwd, args, options = {}) =>
  mrpipe(['run', 'stocks/top-growth', '--top', '2', ...args], { cwd, ...options });

test.each([
  [[], {}],
  [['--reducers', '3', '--split-size', '5k', '--parallel', '1'], {}],
  [['--engine', 'pipe'], {}],
  [['--engine', 'pipe'], { LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Kiritimati', MRPIPE_FROM: '2017' }],
  [[], { LC_ALL: 'de_DE.UTF-8', TZ: 'America/Adak' }],
])('the result is the same with %j and %j', (args, env) => {
  expect(topGrowth(withPrices(), ['prices.csv', ...args], { env })).toMatchObject({
    status: 0,
    stdout: TOP_TWO,
    stderr: 'prices: 600 rows read, 0 filtered, 0 rejected\n',
  });
});

test('stdin, folders and globs are inputs', () => {
  const rows = growingRows(300);
  const cwd = folderWith({
    'in/a.csv': pricesOf(rows.slice(0, 597)),
    'in/_notes': 'no table',
    'b1.csv': pricesOf([rows[597], rows[598]]),
  });
  expect(topGrowth(cwd, ['in', 'prices=b?.csv', '-'], { input: pricesOf([rows[599]]) }).stdout).toBe(TOP_TWO);
});

test.each(['local', 'pipe'])('awkward paths stay text on the %s engine', (engine) => {
  const name = `-a b,'c' "d" $(touch x) *;цены.csv`;
  const cwd = folderWith({ [name]: pricesOf(growingRows(300)), [`${name} tmp/.keep`]: '' });
  const env = { TMPDIR: join(cwd, `${name} tmp`) };
  expect(topGrowth(cwd, ['--engine', engine, `--output=${name} out`, '--', name], { env }).stdout).toBe(TOP_TWO);
  expect(readdirSync(cwd).sort()).toEqual([name, `${name} out`, `${name} tmp`]);
  expect(readdirSync(env.TMPDIR)).toEqual(['.keep']);
});

test('a reader that leaves early is no failure', () => {
  const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(9000)) });
  const { stdout, stderr } = shell(
    `{ node ${cli} run stocks/top-growth prices.csv --top 9000; echo "exit $?" >&2; } | head -1`,
    { cwd },
  );
  expect(stdout).toMatch(/^1\tT8999\t.*\n$/);
  expect(stderr).toMatch(/^prices: .*\nexit 0\n$/);
});

test.each([
  [['rnu'], 'Did you mean run?'],
  [['run'], 'name a job'],
  [['run', 'stocks/top-grwoth', 'prices.csv'], 'Did you mean stocks/top-growth?'],
  [['run', 'top-growth', 'prices.csv'], 'Did you mean stocks/top-growth?'],
  [['run', 'stocks/top-growth', 'prices.csv', '--reducer', '2'], 'Did you mean --reducers?'],
  [['run', 'stocks/top-growth', 'prices.csv', '--rounding', 'neerest'], 'Did you mean nearest?'],
  [['run', 'stocks/top-growth', 'price=prices.csv'], 'Did you mean prices?'],
  [['run', 'stocks/top-growth', 'prices.csv', '--top', '1.5'], '--top takes a whole number'],
  [['run', 'stocks/top-growth', 'prices.csv', '--from', '2019'], '--from 2019 is after --to 2018'],
  [['run', 'stocks/top-growth', 'prices.csv', '--split-size', 'big'], 'such as 100k'],
  [['run', 'stocks/top-growth', 'prices.csv', '--master', 'yarn'], '--engine spark'],
  [['run', 'stocks/top-growth', 'hdfs:///prices.csv'], '--engine hadoop'],
  [['run', 'stocks/sector-trends', 'prices.csv'], 'Add companies=FILE'],
])('%j is bad usage', (args, message) => {
  const { status, stdout, stderr } = mrpipe(args, { cwd: withPrices() });
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('    at ');
});

test('list gives the inputs, options and columns', () => {
  expect(mrpipe(['list']).stdout).toMatch(
    /stocks\/trend-groups: .*\n +inputs +prices: [^]*--min-size N[^]*columns +size, trend, names/,
  );
});

describe('--output', () => {
  test('holds parts, a marker and a manifest that is the same on every engine', () => {
    const cwd = withPrices();
    topGrowth(cwd, ['prices.csv', '--output', 'new/out', '--reducers', '2']);
    topGrowth(cwd, ['prices.csv', '--output', 'piped', '--engine', 'pipe']);
    const read = (name) => readFileSync(join(cwd, name), 'utf8');
    expect(readdirSync(join(cwd, 'new/out')).sort()).toEqual(['_SUCCESS', '_manifest.json', 'part-00000']);
    expect(read('new/out/part-00000')).toBe(TOP_TWO);
    expect(read('piped/_manifest.json')).toBe(read('new/out/_manifest.json'));
    expect(JSON.parse(read('piped/_manifest.json'))).toMatchObject({
      formatVersion: 1,
      job: 'stocks/top-growth',
      options: { from: '1998', to: '2018', top: 2, rounding: 'floor' },
      inputs: [{ dataset: 'prices', file: 'prices.csv' }],
      counters: { rows: { prices: { read: 600, filtered: 0, rejected: 0 } } },
      order: [
        { column: 'growth_pct', descending: true },
        { column: 'ticker', descending: false },
      ],
    });
  });

  test('is replaced only when asked, and only by a finished result', () => {
    const cwd = withPrices({ 'bad.csv': pricesOf([['A', 'oops', '2016-01-04']]) });
    const part = () => readFileSync(join(cwd, 'out/part-00000'), 'utf8');
    topGrowth(cwd, ['prices.csv', '--output', 'out']);
    expect(topGrowth(cwd, ['prices.csv', '--output', 'out']).stderr).toContain('add --overwrite');
    expect(topGrowth(cwd, ['bad.csv', '--output', 'out', '--overwrite']).status).toBe(1);
    expect(part()).toBe(TOP_TWO);
    expect(topGrowth(cwd, ['prices.csv', '--output', 'out/', '--overwrite', '--top', '1']).status).toBe(0);
    expect(part()).toBe(`${TOP_TWO.split('\n')[0]}\n`);
    expect(readdirSync(cwd).sort()).toEqual(['bad.csv', 'out', 'prices.csv']);

    writeFileSync(join(cwd, 'out/mine.txt'), '');
    expect(topGrowth(cwd, ['prices.csv', '--output', 'out', '--overwrite']).stderr).toContain('holds mine.txt');
  });

  test.each([
    ['theirs', 'mrpipe did not write it'],
    ['theirs/part-00000', 'mrpipe did not write it'],
    ['.', 'holds the input'],
    ['prices.csv', 'holds the input'],
    ['newer', 'format version 2'],
  ])('%s is never replaced', (output, message) => {
    const cwd = withPrices({
      'theirs/part-00000': 'kept',
      'theirs/_SUCCESS': '',
      'newer/_manifest.json': '{"formatVersion": 2}',
    });
    const run = topGrowth(cwd, ['prices.csv', '--output', output, '--overwrite']);
    expect(run).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
    expect(readFileSync(join(cwd, 'theirs/part-00000'), 'utf8')).toBe('kept');
  });
});
