import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { nodeAfter } from '../../engines/hadoop/support.ts';
import { folderWith, mrpipe } from '../../support/run.ts';
import { contentsOf, NO_RETRIES, ON_HADOOP, PRICE_HEADER, priceRows, remoteFolder } from './hadoop.ts';

const { folder, env, fs } = remoteFolder();
const cwd = folderWith({
  'data/prices/a, b [1] $x {y} цены.csv': `${PRICE_HEADER}${priceRows(8000)}T1,1,x,1,1,1,1,2010-01-01\n`,
  'data/prices/gzip-by-content.csv': gzipSync(PRICE_HEADER + priceRows(8000, 'U')),
  'data/prices/_skipped.csv': 'not prices',
  'data/companies, all.csv': 'ticker,exchange,name,sector,industry\nT1,NYSE,ONE,TECH,\nU2,NYSE,TWO,ENERGY,\n',
});
const run = (...args) => mrpipe(args, { cwd, env });
const job = (data) => ['stocks/sector-trends', `${data}/prices`, `companies=${data}/companies, all.csv`];

beforeAll(() => fs('-put', join(cwd, 'data'), folder));

test('a remote input with a remote output gives the folder that the local engine gives, and export reads it', () => {
  const output = `${folder}/out [1]`;
  const local = run('run', ...job('data'), '--reducers', '3', '--output', 'here');
  const remote = run('run', ...job(`${folder}/data`), '--reducers', '3', '--output', output, ...ON_HADOOP);
  expect(remote).toMatchObject({ status: 0 });

  fs('-get', `${folder}/out \\[1\\]`, join(cwd, 'there'));
  const there = JSON.stringify(contentsOf(join(cwd, 'there'))).replaceAll(`${folder}/`, '');
  expect(JSON.parse(there)).toEqual(contentsOf(join(cwd, 'here')));
  const printed = run('run', ...job('data')).stdout;
  expect([local.status, printed]).toEqual([0, expect.stringContaining('ENERGY')]);
  expect(run('export', output, '--format', 'tsv').stdout).toBe(printed);
  expect(run('run', ...job('data'), '--output', output).stderr).toContain('already exists');
  expect(fs('-ls', folder)).not.toContain('mrpipe-draft');
});

test.each(['on', 'off'])('many small files share map tasks and keep their rejects, with the session %s', (session) => {
  const files = Array.from({ length: 12 }, (_, i) => [
    `small-${session}/${i}, [x].csv`,
    PRICE_HEADER + priceRows(800, `S${i}`),
  ]);
  files[7][1] += 'T1,1,x,1,1,1,1,2010-01-01\n';
  const local = folderWith(Object.fromEntries(files));
  fs('-put', join(local, `small-${session}`), folder);
  const args = (root) => ['run', 'stocks/top-growth', `${root}small-${session}`, '--output', `${root}from-${session}`];
  expect(mrpipe(args(''), { cwd: local }).status).toBe(0);
  const remote = mrpipe([...args(`${folder}/`), ...ON_HADOOP], { env: { ...env, MRPIPE_HADOOP_SESSION: session } });
  expect(remote).toMatchObject({ status: 0, stderr: expect.stringContaining('7, [x].csv, line 802') });

  fs('-get', `${folder}/from-${session}`, join(local, 'there'));
  const there = JSON.stringify(contentsOf(join(local, 'there'))).replaceAll(`${folder}/`, '');
  expect(JSON.parse(there)).toEqual(contentsOf(join(local, `from-${session}`)));
});

test('a small file that grows while the job is queued is read to the line that starts at its listed size', () => {
  const logs = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`logs/${n}.log`, 'a b\na\n']));
  const local = folderWith({ ...logs, longer: 'a b\na\nc\nd\n' });
  fs('-put', join(local, 'logs'), folder);
  // Not every file system can append.
  const node = nodeAfter(`${process.env.HADOOP_HOME}/bin/hadoop fs -put -f ${local}/longer ${folder}/logs/2.log`);
  const wordCount = join(import.meta.dirname, '../../../examples/word-count');
  expect(run('run', wordCount, `${folder}/logs`, '--node', node, ...ON_HADOOP, ...NO_RETRIES)).toMatchObject({
    status: 0,
    stdout: 'a\t10\nb\t5\nc\t1\n',
  });
});

test('ingest writes a dataset to the cluster, and replaces it when told to', () => {
  const ingest = (...more) => run('ingest', 'prices', ...more, '--output', `${folder}/clean`);
  expect(ingest('data/prices/gzip-by-content.csv')).toMatchObject({ status: 0 });
  expect(ingest('data/prices', '--overwrite')).toMatchObject({ status: 0 });
  const expected = run('run', 'stocks/top-growth', 'data/prices').stdout;
  expect(run('run', 'stocks/top-growth', `${folder}/cle?n`, ...ON_HADOOP)).toMatchObject({
    status: 0,
    stdout: expected,
  });
});

test('a list of inputs that is too long for flags is read in full', () => {
  const deep = Array.from({ length: 12 }, () => 'long, name '.repeat(20).trim()).join('/');
  const files = Object.fromEntries(
    Array.from({ length: 14 }, (_, i) => [`many/${deep}/${i}.txt`, `word${i} all\n`.padStart(21)]),
  );
  const local = folderWith(files);
  fs('-put', join(local, 'many'), folder);
  const wordCount = join(import.meta.dirname, '../../../examples/word-count');
  // Files that are larger than a split never share a task.
  expect(run('run', wordCount, `${folder}/many`, '--split-size', '20', ...ON_HADOOP)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^all\t14\n(word\d+\t1\n){14}$/),
  });
});

test.each([
  ['data/absent.csv', 'there is no file'],
  ['data/*.absent', 'no file matches'],
])('%s is refused before any task starts', (path, words) => {
  expect(run('run', 'stocks/top-growth', `${folder}/${path}`, ...ON_HADOOP)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${words} ${folder}/${path}`),
  });
});
