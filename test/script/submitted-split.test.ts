// The sandbox cuts files as Hadoop does. test/services/cluster submits the same files to the real one.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { AWKWARD_PRICES, topGrowthByHand } from '../engines/hadoop/support.ts';
import { built, execute, folderWith, mrpipe } from '../support/run.ts';

const mapper = built('mappers/stocks/ticker-summary');
const plain = AWKWARD_PRICES['columns in another order']['p.csv'];
const WHOLE = ['-D', 'mapreduce.input.fileinputformat.split.minsize=9000000000000000'];
const ONCE = ['-D', 'mapreduce.map.maxattempts=1'];
const under = (files) => Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`in/${name}`, bytes]));

function expectedIn(cwd) {
  const { stdout } = mrpipe(['run', 'stocks/top-growth', 'in'], { cwd });
  expect(stdout).toMatch(/^1\t/);
  return stdout;
}

function submit(where, cwd, args) {
  const command = where === 'HDFS' ? ['sandbox', '--hdfs', cwd, '--', 'mapred', 'streaming'] : ['streaming'];
  const run = mrpipe([...command, ...ONCE, ...args], { cwd });
  return { ...run, result: run.status === 0 ? readFileSync(join(cwd, 'out/part-00000'), 'utf8') : run.stderr };
}

test.each(Object.entries({ ...AWKWARD_PRICES, 'gzip with no suffix': { p: gzipSync(plain) } }))(
  'scripts that are submitted by hand read %s as mrpipe run does',
  (_, files) => {
    const cwd = folderWith(under(files));
    const input = dirname(`/in/${Object.keys(files)[0]}`);
    const { result, stderr } = submit('HDFS', cwd, topGrowthByHand(input, '/out'));
    expect(result).toBe(expectedIn(cwd));
    expect(stderr).toMatch(/Launched map tasks=[2-9]/);
    expect(stderr).toContain('prices rejected=0');
  },
);

test.each([
  ['is cut in two', { 'p 100%.csv': plain }, []],
  ['is gzip', { 'p.csv.gz': gzipSync(plain) }, []],
  [
    'is whole, with a quoted line break past its head',
    { 'p.csv': `${plain.repeat(9)}2015-01-01,1,"B\nC",1,1,1\n` },
    WHOLE,
  ],
])('a local file that %s is read', (_, files, flags) => {
  const cwd = folderWith(under(files));
  expect(submit('disk', cwd, [...flags, ...topGrowthByHand('in', 'out')]).result).toBe(expectedIn(cwd));
});

test('after a command that changes the lines, a whole file is read from stdin, and a cut one is refused', () => {
  const args = topGrowthByHand('in', 'out').with(3, `sh -c 'tr , ";" | ./ticker-summary.cjs'`);
  const cwd = folderWith({ 'in/p.csv': plain });
  expect(submit('disk', cwd, args).result).toContain('a command before this script changes the lines');
  expect(submit('disk', folderWith({ 'in/p.csv': plain }), [...WHOLE, ...args]).result).toBe(expectedIn(cwd));
});

test('an optional side input is read if it is shipped under its name', () => {
  const cwd = folderWith();
  mrpipe(['generate', 'trips', '--rows', '50', '--output', 'trips.csv'], { cwd });
  mrpipe(['generate', 'zones', '--output', 'zones.csv'], { cwd });
  const files = [built('mappers/taxi/dropoff-zones'), built('reducers/taxi/top-destinations'), 'zones.csv#zones'];
  const keys = ['-D', 'stream.num.map.output.key.fields=2', '-files', files.join()];
  const scripts = ['-mapper', 'dropoff-zones.cjs', '-reducer', 'top-destinations.cjs'];
  const { stdout } = mrpipe(['run', 'taxi/top-destinations', 'trips.csv', 'zones=zones.csv'], { cwd });
  expect(stdout).toContain('/');
  expect(submit('disk', cwd, [...keys, ...scripts, '-input', 'trips.csv', '-output', 'out']).result).toBe(stdout);
});

describe.each([
  ['has no hadoop', { HADOOP_HOME: '', HADOOP_COMMON_HOME: '', PATH: '/nowhere' }, 'finds no hadoop command'],
  [
    'is denied',
    { HADOOP_HOME: folderWith({ 'bin/hadoop': '#!/bin/sh\necho cat: denied >&2; exit 1' }) },
    'cat: denied',
  ],
])('a task that %s', (_, variables, cause) => {
  const run = (start, length) => {
    const split = { mapreduce_map_input_start: `${start}`, mapreduce_map_input_length: `${length}` };
    const env = { ...variables, ...split, mapreduce_map_input_file: 'hdfs://name/p.csv' };
    return execute(process.execPath, [mapper], { input: plain, env });
  };

  test('still reads a file that it has all of', () => {
    expect(run(0, Buffer.byteLength(plain))).toMatchObject({ status: 0, stdout: expect.stringMatching(/^A\t/) });
  });

  test.each([0, 4096])('refuses a split from byte %i, and says why', (start) => {
    const { status, stderr } = run(start, 100);
    expect([status, stderr]).toEqual([1, expect.stringMatching(`cannot see the header: .*${cause}.*split.minsize`)]);
  });
});
