// The sandbox stands in for a cluster that has only hadoop fs. test/services/cluster has the real one.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ownedName } from '../../../lib/storage/leftovers.ts';
import { cli, folderWith, mrpipe } from '../../support/run.ts';
import { BRANCHING_CHAIN, BRANCHING_RESULT } from '../sql/support.ts';
import { COUNTED, COUNTING, nodeAfter, wordsFor } from './support.ts';

const HEADER = 'ticker,open,close,adj_close,low,high,volume,date\n';
const rowsOf = (n) => `T${n},1,10,1,1,1,100,2017-01-02\nT${n},1,${11 + n},1,1,1,100,2018-01-02\n`;
const JOB = ['run', 'stocks/top-growth', '--top', '50'];

// It notes the client's calls, and keeps what each job says of itself. Tasks call the sandbox's own hadoop.
const SPY = `#!/bin/sh
echo "$1 $2" >> "$HADOOP_HOME/calls"
[ "$1" = jar ] || exec "$HADOOP_COMMON_HOME/bin/hadoop" "$@"
"$HADOOP_COMMON_HOME/bin/hadoop" "$@" 2> "$HADOOP_HOME/log"; status=$?
cat "$HADOOP_HOME/log" >&2; exit $status`;
const RUN = `spy=$1; shift; jar=$(ls "$HADOOP_HOME"/share/hadoop/tools/lib/hadoop-streaming*.jar | head -1)
HADOOP_HOME=$spy exec "$@" --engine hadoop --streaming-jar "$jar"`;

/** Runs mrpipe in a sandbox whose file system is the folder `hdfs`. */
function onCluster(hdfs, args) {
  const spy = folderWith({ 'bin/hadoop': SPY, calls: '', log: '' });
  const run = mrpipe(['sandbox', '--hdfs', hdfs, '--', 'sh', '-c', RUN, 'sh', spy, process.execPath, cli, ...args]);
  const [calls, log] = ['calls', 'log'].map((name) => readFileSync(join(spy, name), 'utf8'));
  const applications = calls.match(/^jar /gm)?.length ?? 0;
  return {
    ...run,
    calls: calls.trimEnd().split('\n'),
    applications,
    log,
    maps: Number(/Launched map tasks=(\d+)/.exec(log)?.[1]),
  };
}

/** A result's files, with the inputs named as if they were in the working folder. */
function contentsOf(folder, root = '') {
  const read = (name) => readFileSync(join(folder, name), 'utf8').replaceAll(root, '');
  return Object.fromEntries(readdirSync(folder).map((name) => [name, read(name)]));
}

/** What a run that has been killed would have called its folder. */
const abandonedName = (prefix) => ownedName(prefix).replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`);

function locally(hdfs, args) {
  const output = join(folderWith(), 'result');
  expect(mrpipe([...args, '--output', output], { cwd: hdfs })).toMatchObject({ status: 0 });
  return contentsOf(output);
}

test('forty small files of any kind cost one application and few tasks, and give the local folder', () => {
  const reversed = (text) => text.replace(/.+/g, (line) => line.split(',').reverse().join(';'));
  const plain = Array.from({ length: 37 }, (_, n) => [`in/${n}.csv`, (n % 2 ? reversed : String)(HEADER + rowsOf(n))]);
  const hdfs = folderWith({
    ...Object.fromEntries(plain),
    [`tmp/${abandonedName('mrpipe-staged-')}/left`]: '',
    [`${abandonedName('.mrpipe-draft-')}/left`]: '',
    'in/bad, [1].csv': `${HEADER}${rowsOf(37)}T1,1,x,1,1,1,1,2018-01-03\n`,
    'in/gzip-by-content.csv': gzipSync(HEADER + rowsOf(38)),
    'in/utf-16.csv': Buffer.from(`\ufeff${HEADER}${rowsOf(39)}`, 'utf16le'),
  });
  const job = (input) => [...JOB, input, '--max-rejects', '1'];
  const run = onCluster(hdfs, [...job('hdfs:///in'), '--output', 'hdfs:///out']);
  expect(run).toMatchObject({ status: 0, applications: 1, maps: 2 });
  // One more removes what the killed runs left.
  expect(run.calls.filter((call) => /^(fs|jar) /.test(call)).length).toBeLessThanOrEqual(10 + 1);
  const expected = locally(hdfs, job('in'));
  expect(expected['_rejects.jsonl']).toContain('"file":"in/bad, [1].csv","line":4');
  expect(contentsOf(join(hdfs, 'out'), 'hdfs:///')).toEqual(expected);
  expect(readdirSync(hdfs, { recursive: true }).filter((name) => name.includes('mrpipe-'))).toEqual([]);
});

test('a run past its budget leaves nothing, although its step wrote to the cluster', () => {
  const hdfs = folderWith({ 'results/other': '', 'in.csv': `${HEADER}${rowsOf(1)}T1,1,x,1,1,1,1,2018-01-03\n` });
  const run = onCluster(hdfs, [...JOB, 'hdfs:///in.csv', '--output', 'hdfs:///results/out']);
  expect(run).toMatchObject({ status: 1, applications: 1, stderr: expect.stringContaining('past the budget') });
  expect(readdirSync(join(hdfs, 'results'))).toEqual(['other']);
});

test('a hidden file is read if it is named, and not if a wildcard matches its folder', () => {
  const hdfs = folderWith({
    'in/a/part-0': HEADER + rowsOf(1),
    'in/_temporary/part-0': HEADER + rowsOf(2),
    '_named.csv': HEADER + rowsOf(3),
  });
  const { stdout, stderr } = onCluster(hdfs, [...JOB, 'hdfs:///in/*/part-*', 'hdfs:///_named.csv']);
  expect({ tickers: stdout.match(/T\d/g), stderr }).toMatchObject({ tickers: ['T3', 'T1'] });
});

test('in an object store, tasks write the parts, and the folder is the local one', () => {
  const hdfs = folderWith({
    'in.csv': HEADER + rowsOf(1) + rowsOf(2),
    'companies.csv': 'ticker,exchange,name,sector,industry\nT1,NYSE,ONE,TECH,\n',
  });
  const job = (root) => [
    'run',
    'stocks/sector-trends',
    `${root}in.csv`,
    `companies=${root}companies.csv`,
    '--reducers',
    '3',
  ];
  expect(onCluster(hdfs, [...job('hdfs:///'), '--output', 's3a://bucket/trends'])).toMatchObject({ status: 0 });
  const [folder] = readdirSync(hdfs, { recursive: true }).filter((name) => name.endsWith('bucket/trends'));
  expect(readdirSync(join(hdfs, folder, '..'))).toEqual(['trends']);
  expect(contentsOf(join(hdfs, folder), 'hdfs:///')).toEqual(locally(hdfs, job('')));
});

test('a chain that branches is right when its input is large enough for tasks to hand over their counts', () => {
  const hdfs = folderWith({ ...BRANCHING_CHAIN, 'a.txt': `x${' '.repeat(9 << 20)}y x\n` });
  const { status, stdout, stderr } = onCluster(hdfs, ['run', join(hdfs, 'chain.ts'), 'hdfs:///a.txt', 'hdfs:///b.txt']);
  expect({ status, stdout, stderr }).toEqual({
    status: 0,
    stdout: BRANCHING_RESULT,
    stderr: expect.stringContaining('2 rows read'),
  });
});

test('a path that is missing here may be meant for HDFS', () => {
  const { status, stderr } = onCluster(folderWith(), [...JOB, '/no-such-data']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('write hdfs:///no-such-data.')]);
});

test.each(COUNTED)(
  'with %i rare words and %i reducers, Hadoop has the counters that fit',
  (rare, reducers, expected) => {
    const hdfs = folderWith({ 'words.txt': wordsFor(rare) });
    const run = onCluster(hdfs, ['run', COUNTING, 'hdfs:///words.txt', '--reducers', `${reducers}`]);
    expect(run).toMatchObject({ status: 0, maps: 2 });
    for (const counter of expected) expect(run.log).toContain(`\t${counter}`);
  },
);

describe('a small file that changes while the job is queued', () => {
  const runAfter = (change) => {
    const hdfs = folderWith(Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`in/${n}.csv`, HEADER + rowsOf(n)])));
    return onCluster(hdfs, [...JOB, 'hdfs:///in', '--node', nodeAfter(`cd ${hdfs}/in && ${change}`)]);
  };

  test('is read as Hadoop would, to the line that starts at its listed size', () => {
    const { stdout, stderr } = runAfter(`printf '${rowsOf(8)}' >> 2.csv && printf '${rowsOf(9)}' >> 5.csv`);
    expect(stderr).toContain('12 rows read');
    expect(stdout.match(/T\d/g)).toEqual(['T5', 'T4', 'T3', 'T2', 'T1', 'T8', 'T9']);
  });

  test('fails the run by name if it has shrunk', () => {
    expect(runAfter(': > 3.csv')).toMatchObject({ status: 1, stderr: expect.stringContaining('3.csv was cut short') });
  });
});
