import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkOptions, option, parseOptions } from '../../lib/base/options.ts';
import { withFolderShared } from '../../lib/job/input-folder.ts';
import { shownField } from '../../lib/results/for-people.ts';
import { parseManifest } from '../../lib/results/manifest.ts';
import { execute, folderWith, mrpipe, root } from '../support/run.ts';
import { env, JOB, mapperOf, projectWith, REDUCER, runIn } from './user-jobs/support.ts';

test.each([
  [() => option.integer('n', { defualt: 3 }), /no setting "defualt". Did you mean default/],
  [() => option.number('n', 3), /must be an object, not 3/],
  [() => option.number('n', { min: 2, max: 1 }), /min above its max/],
  [() => option.text({ default: 'a' }), /its description, must be text/],
  [() => option.choice('c', 'a'), /choices of option.choice\("c"\)/],
  [() => parseOptions({ c: option.choice('c', ['left'], { default: 'lefy' }) }, {}), /its default. Did you mean left/],
  [() => option.flag('f', { default: true }), /off until it is given/],
  [() => option.period({ from: '2020' }), /must be text, not an object/],
  [() => checkOptions({ top: 10 }), /"top" was not made by/],
  [() => checkOptions({ period: option.period() }), /Spread a period/],
])('a mistaken option is refused: %#', (make, message) => expect(make).toThrow(message));

test('options that were only written loosely still work', () => {
  const options = {
    a: option.flag('a', { default: false }),
    b: option.integer('b', { default: '5', min: null }),
    c: option.text('c', { default: null }),
  };
  expect(parseOptions(options, {})).toEqual({ a: false, b: 5, c: undefined });
});

test('a hand-written job is warned of an option it lacks, an idle period, a stray setting and a spent iterator', () => {
  const cwd = projectWith({
    'job.ts': JOB.replace('lines }', 'lines, option }').replace(
      'columns',
      "haevy: true, options: { ...option.period(), least: option.text('') }, columns",
    ),
    'mapper.ts': mapperOf('emit(line, [options.laest, options.to]);')
      .replace('{ emit }', '{ emit, options }')
      .replace('reads', "takes: ['to'], reads"),
    'reducer.ts': REDUCER.replace('for (', 'const all = records.groups();\nfor (let i = 0; i < 2; i++) for (').replace(
      'of records.groups()',
      'of all',
    ),
  });
  const { stdout, stderr } = runIn(cwd, '--from', '2020', '--to', '2021');
  expect(stdout).toBe('a\nb\n');
  expect(stderr.match(/(?<=warning: ).*/g)).toEqual([
    expect.stringMatching(/"haevy", which is no setting. Did you mean heavy/),
    expect.stringMatching(/^--from left out no row/),
    expect.stringMatching(/again after their end/),
    expect.stringMatching(/option "laest", which the job does not have. Did you mean least/),
  ]);
});

test('a chain that reads one end of its period is warned only of the other, and what it leaves open ends', () => {
  const job = `import { job, lines, option } from 'mrpipe';
Promise.resolve().then(() => setInterval(() => {}, 1000));
export default job({ inputs: { text: lines }, options: option.period() }, ({ text }, options) =>
  text.map((line) => ({ line, to: options.to })));`;
  const cwd = folderWith({ 'job.ts': job, 'in.txt': 'a\n' });
  const { status, stderr } = mrpipe(['run', '.', 'in.txt', '--from', '2020', '--to', '2021'], { cwd, env });
  expect([status, stderr.match(/--\w+ left out/g)]).toEqual([0, ['--from left out']]);
});

test('one folder serves several inputs', async () => {
  const folder = folderWith({ 'a.tbl.gz': '', 'b/part': '', 'bb.csv': '', 'two.csv': '', 'two.tsv': '', ordres: '' });
  const shared = (names, optional = [], isUnnamed = true) =>
    withFolderShared({ name: 'j', inputs: Object.fromEntries(names.map((name) => [name, 'lines'])), optional }, [
      { dataset: names[0], pattern: `${folder}/`, isUnnamed },
    ]).then((patterns) => patterns.map(({ pattern }) => pattern.slice(folder.length)));
  expect(await shared(['a', 'b', 'c'], ['c'])).toEqual(['/a.tbl.gz', '/b']);
  expect(await shared(['a', 'b'], ['b'])).toEqual(['/']);
  expect(await shared(['a', 'b'], [], false)).toEqual(['/']);
  await expect(shared(['a', 'two'])).rejects.toThrow(/two could be two.csv or two.tsv/);
  await expect(shared(['a', 'orders'])).rejects.toThrow(/needs orders.*Did you mean ordres/);
});

test('run() checks its settings, and a failing onProgress fails only that run', () => {
  const cwd = folderWith({ 'in.txt': 'a\n' });
  const program = join(import.meta.dirname, 'run-settings/program.cjs');
  const { status, stderr } = execute(process.execPath, [program, join(root, 'dist/api/run.cjs')], { cwd, env });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});

test.each([
  ['507624.05039999995', '507624.0504'],
  ['-3.3333333333333335', '-3.333333'],
  ['0.000012345678', '0.0000123457'],
  ['99.99999999999', '100'],
  ['123456789012.30002', '123456789012.3'],
  ['12345678901234567890', '12345678901234567890'],
  ['', ''],
])('a table shows %s as %s, unless the job has rounded it', (stored, shown) => {
  expect(shownField(stored, { name: 'n', type: 'decimal' })).toBe(shown);
  expect(shownField(stored, { name: 'n', type: 'decimal', decimals: 12 })).toBe(stored);
});

test('a time stays a number in the result, and is a date to people and to the next job', () => {
  const job = `import { dataset, field, job } from 'mrpipe';
const rows = dataset({ name: 'rows', fields: { day: field.date({ allowEmpty: true }), at: field.dateTime() } });
export default job({ inputs: { rows } }, ({ rows }) => rows.sortBy('at'));`;
  const rows = ['1970-01-01,1970-01-01 00:00:07', ',1970-08-17 00:15:01', '9999-12-31,9999-12-31 23:59:59'];
  const cwd = folderWith({ 'job.ts': job, 'in.csv': `day,at\n${rows.join('\n')}\n` });
  const first = mrpipe(['run', '.', 'in.csv', '--output', 'out'], { cwd, env });
  expect(first.stdout).toBe('0\t7\n\t19700101\n253402214400\t253402300799\n');
  const table = mrpipe(['run', '.', 'out', '--format', 'table'], { cwd, env }).stdout.split('\n');
  expect(table.slice(2, -1).map((line) => line.replace(/ {2,}/, ','))).toEqual(rows);
  mrpipe(['report', 'out', '--output', 'page.html'], { cwd });
  expect(readFileSync(join(cwd, 'page.html'), 'utf8')).toContain('"9999-12-31 23:59:59"');
  const manifest = readFileSync(join(cwd, 'out/_manifest.json'), 'utf8');
  expect(() => parseManifest(manifest.replace('"date-time"', '"week"'), 'm')).toThrow(/time must be date or date-time/);
});
