import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { built, folderWith, mrpipe, shell } from '../../support/run.ts';
import { plainSearch } from './plain-search.ts';

// The first ten weekdays of 2024.
const DATES = [1, 2, 3, 4, 5, 8, 9, 10, 11, 12].map((day) => `2024-01-${String(day).padStart(2, '0')}`);
const PERIOD = ['--from', '2024-01-01', '--to', '2024-01-12'];
const SIMILARITY = ['run', 'series/similarity', 'stocks=stocks.csv', 'topics=topics.csv', ...PERIOD];

// Every seventh series is the same, so that ties straddle reducers.
const made = (prefix, count) =>
  Array.from({ length: count }, (_, index) => ({
    name: `${prefix}${index}`,
    values: DATES.map((_, day) => ((((index % 7) + 2) ** 2 * (day + prefix.length) ** 2) % 23) - 4),
  }));
const [stocks, topics] = [made('s', 30), made('topic', 9)];

/** Day by day, so that each split holds a part of every series. An undefined value has no row. */
function csvOf(series) {
  const rows = DATES.flatMap((date, day) =>
    series
      .filter(({ values }) => values[day] !== undefined)
      .map(({ name, values }) => `${name},${date},${values[day]}\n`),
  );
  return `name,date,value\n${rows.join('')}`;
}

const tsvOf = (rows) =>
  rows.map(([similarity, ...names], index) => `${[index + 1, similarity.toFixed(9), ...names].join('\t')}\n`).join('');
const without = (name, missing) => ({ name, values: DATES.map((_, day) => (missing.includes(day) ? undefined : 1)) });
const cwd = folderWith({ 'stocks.csv': csvOf(stocks), 'topics.csv': csvOf(topics) });

describe('series/similarity', () => {
  test.each([
    ['avg', ['--engine', 'pipe']],
    ['min', ['--reducers', '3', '--split-size', '2k']],
  ])('the default is the best 20 by %s, with %j', (aggregate, flags) => {
    const { stdout } = mrpipe([...SIMILARITY, '--aggregate', aggregate, ...flags], { cwd });
    expect(stdout).toBe(tsvOf(plainSearch(stocks, topics, aggregate).slice(0, 20)));
  });

  test('a threshold lifts the limit of 20, unless --top is given too', () => {
    const expected = plainSearch(stocks, topics, 'max').filter(([similarity]) => similarity >= 0.7);
    expect(expected.length).toBeGreaterThan(33);
    const args = [...SIMILARITY, '--aggregate', 'max', '--threshold', '0.7', '--reducers', '2'];
    expect(mrpipe(args, { cwd }).stdout).toBe(tsvOf(expected));
    expect(mrpipe([...args, '--top', '33'], { cwd }).stdout).toBe(tsvOf(expected.slice(0, 33)));
  });

  test('the share pruned is in the summary, and the manifest is the same for any reducer count', () => {
    const counters = ['1', '3'].map((reducers) => {
      const output = join(folderWith(), 'out');
      const { stderr } = mrpipe([...SIMILARITY, '--reducers', reducers, '--output', output], { cwd });
      expect(stderr).toMatch(/triples searched\D+1,080/);
      return JSON.parse(readFileSync(join(output, '_manifest.json'), 'utf8')).counters.job;
    });
    expect(counters).toEqual(new Array(2).fill({ 'stocks aligned': 30, 'topics aligned': 9 }));
  });

  test('one topic is too few', () => {
    const files = { 'stocks.csv': csvOf(stocks), 'topics.csv': csvOf([topics[0], without('holed', [3, 4])]) };
    const { status, stdout, stderr } = mrpipe(SIMILARITY, { cwd: folderWith(files) });
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain('only one topic survived alignment, and a triple needs two');
  });
});

describe('in a pipe typed by hand', () => {
  const run = (mapper, file, reducer, flags) =>
    `${built(`mappers/series/${mapper}`)} ${PERIOD.join(' ')} < ${file} | LC_ALL=C sort | ${built(`reducers/series/${reducer}`)} ${flags}`;
  const alignTopics = `${run('topic-readings', 'topics.csv', 'align-topics', PERIOD.join(' '))} > aligned-topics`;
  const search = (flags) =>
    shell(`${alignTopics} && ${run('stock-readings', 'stocks.csv', 'similarity', flags)}`, { cwd });

  test('a threshold comes out ranked with no further step', () => {
    const expected = plainSearch(stocks, topics, 'avg').filter(([similarity]) => similarity >= 0.5);
    expect(search(`${PERIOD.join(' ')} --threshold 0.5`).stdout).toBe(tsvOf(expected));
  });

  test.each(['--from 2024-01-02 --to 2024-01-12', '--from 2024-01-01 --to 2024-01-15'])(
    'a reducer given another period (%s) fails',
    (flags) => {
      const { status, stderr } = search(flags);
      expect(status).toBe(1);
      expect(stderr).toContain('Give every script the same --from and --to.');
    },
  );
});

describe('series/align', () => {
  const align = (series, ...flags) =>
    mrpipe(['run', 'series/align', 'series.csv', ...flags], { cwd: folderWith({ 'series.csv': csvOf(series) }) });

  test('dropped series are listed with their gaps, the longest first', () => {
    const { stdout, stderr } = align(
      [without('kept', [0, 9]), without('holed', [1, 2, 4, 5, 6, 8])],
      ...PERIOD,
      '--list-omitted',
    );
    expect(stdout).toBe('kept\t[1,1,1,1,1,1,1,1,1,1]\n');
    expect(stderr).toContain(
      'from 2024-01-05 to 2024-01-09 (3 weekdays), from 2024-01-02 to 2024-01-03 (2 weekdays)\n',
    );
  });

  test('no --max-gap keeps a series that has only empty cells', () => {
    const empty = { name: 'empty', values: DATES.map(() => '') };
    const { stdout, stderr } = align(
      [empty, without('late', [0, 1, 2])],
      ...PERIOD,
      '--max-gap',
      '99',
      '--list-omitted',
    );
    expect(stdout).toBe('late\t[1,1,1,1,1,1,1,1,1,1]\n');
    expect(stderr).toMatch(/empty.*no reading on any weekday of the period/);
  });

  test.each([
    ['holidays', PERIOD, 'the gaps lie inside the data, as exchange holidays do'],
    ['a period with no rows', [], 'no series has a row from 2016-01-01 to 2020-12-31'],
    ['a weekend', ['--from', '2024-01-06', '--to', '2024-01-07'], 'has no weekday'],
  ])('when nothing survives %s, it says so', (_, flags, reason) => {
    const { status, stdout, stderr } = align([without('holed', [3, 4])], ...flags);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain(reason);
  });
});
