// Each test does what a message says, and expects the job to run.
import { missingInterpreter } from '../../lib/streaming/interpreters.ts';
import { sandboxWith } from '../sandbox/support.ts';
import { folderWith } from '../support/run.ts';
import { stream } from './support.ts';

const MAPRED = 'org.apache.hadoop.mapred';
const CAT = '#!/bin/sh\ncat';
const lastIn = (said, pattern) => [...said.matchAll(pattern)].at(-1)[1];

test.each([
  ['neither script', [], 'm'],
  ['one script', ['-files', 'm'], 'm'],
  ['the second in a -files of its own', ['-files', 'm', '-files', 'r'], 'm'],
  ['a script for an interpreter', ['-files', 'r#r'], 'sh m'],
  ['a data file with a space in its name', ['-files', 'm,r'], 'cat - "a b"'],
])('having shipped %s', async (_, first, mapper) => {
  const job = { files: { in: 'x\n', m: CAT, r: CAT, 'a b': '' }, mapper, reducer: 'r' };
  const { status, said } = await stream({ ...job, first });
  const list = lastIn(said, /-files '?([\w,#%]*\w)'?(?= before|, as a second)/g);
  expect([status, (await stream({ ...job, first: ['-files', list] })).status]).toEqual([1, 0]);
});

test.each([
  ['partitioner', `${MAPRED}.lib.KeyFieldBasePartitioner`],
  ['partitioner', 'org.apach.hadoop.mapred.lib.KeyFieldBasedPartitioner'],
  ['partitioner', 'keyfieldbasedpartitioner'],
  ['partitioner', 'partition.py'],
  ['partitioner', 'python3 partition.py'],
  ['partitioner', `${MAPRED}.lib.KeyFieldBasedComparator`],
  ['inputformat', `${MAPRED}.NLineInputFormat`],
  ['inputformat', `${MAPRED}.lib.WholeFileInputFormat`],
  ['inputformat', 'org.apache.hadoop.mapreduce.lib.input.FixedLengthInputFormat'],
  ['inputformat', 'text'],
  ['outputformat', 'SequenceFileOutputFormat'],
  ['reducer', `${MAPRED}.lib.IdentityReduce`],
  ['reducer', 'IdentityReducer'],
  ['reducer', 'none'],
])('-%s %s is not sent to Hadoop, which refuses it too', async (flag, value) => {
  const { status, said } = await stream({ reducer: 'cat', [flag]: value });
  const better = lastIn(said, /[Ww]rite (?:one of |-reducer )?([\w.]*\w)/g);
  expect([status, said]).toEqual([1, expect.not.stringContaining('on Hadoop')]);
  expect((await stream({ reducer: 'cat', [flag]: better })).status).toBe(0);
});

test.each([
  { inputformat: 'com.example.TextInputFormat' },
  { inputformat: `${MAPRED}.SequenceFileAsBinaryInputFormat` },
  { partitioner: `${MAPRED}.lib.TotalOrderPartitioner` },
])('%j is, since it can run there', async (job) =>
  expect((await stream(job)).said).toContain('Run this job on Hadoop'),
);

test.each([
  ['mapreduce.map.output.compress.codec', 'org.apach.hadoop.io.compress.GzipCodec'],
  ['mapreduce.map.output.compress.codec', 'snappy'],
  ['mapreduce.output.fileoutputformat.compress.codec', 'org.apache.hadoop.io.compress.GZipCodec'],
  ['io.compression.codecs', 'org.apache.hadoop.io.compres.BZip2Codec'],
])('%s=%s fails, as on Hadoop', async (name, value) => {
  const set = ['mapreduce.map.output.compress=true', 'mapreduce.output.fileoutputformat.compress=true'];
  const better = lastIn((await stream({ set: [...set, `${name}=${value}`] })).said, /Write (?:one of )?([\w.]*\w)/g);
  expect((await stream({ set: [...set, `${name}=${better}`] })).status).toBe(0);
});

test.each([`${MAPRED}.lib.NLineInputFormat`, 'AutoInputFormat'])(
  'a mapper that meets the offset of %s',
  async (inputformat) => {
    const job = { files: { in: '/dev/null\n' }, inputformat, mapper: `sh -c 'read -r path; cat "$path"'` };
    const setting = lastIn((await stream(job)).said, /add -D (\S+)/g);
    expect((await stream({ ...job, set: [setting] })).status).toBe(0);
  },
);

test.each([
  ['/opt/bin/python2.7', ['python', 'python2.7', 'python3'], 'Write python2.7.'],
  ['python2.7', ['python', 'python2', 'python3'], 'Write python2.'],
  ['python3.6', ['python', 'python2', 'python3', 'python3.11'], 'Write python3.'],
  ['python', ['python2', 'python3'], 'Write python3.'],
  ['nodejs', ['node'], 'Write node.'],
  ['python2.7', ['python', 'python3'], 'Install python2.7.'],
])('for %s among %j, the advice keeps the version', (program, installed, advice) => {
  const { PATH } = process.env;
  process.env.PATH = folderWith(Object.fromEntries(installed.map((name) => [name, CAT])));
  const said = missingInterpreter(program, String);
  process.env.PATH = PATH;
  expect(said).toContain(advice);
});

test("a #! line keeps its interpreter's options", async () => {
  const jobWith = (line) => ({ files: { in: 'x\n', m: `${line}\n{ print }` }, first: ['-files', 'm'], mapper: 'm' });
  const line = lastIn((await stream(jobWith('#!/nowhere/awk -f'))).said, /Write (.*) on its/g);
  expect((await stream(jobWith(line))).parts).toEqual(['x\t\n']);
});

test.each(['/deep/down/rows', 'data/*', 'hdfs://namenode/rows', 's3://bucket/in/rows'])(
  'the input %s is there after the upload',
  async (input) => {
    const { run } = sandboxWith({ rows: 'x\n', 'data/a': 'x\n' });
    const job = `mapred streaming -input '${input}' -output /out -mapper cat`;
    const upload = lastIn((await run(job)).stderr, /Upload it first, with (.*?)(, or|\.\n)/g);
    for (const line of upload.split(' && ')) await run(line);
    expect((await run(job)).status).toBe(0);
  },
);

test.each([
  ['/stage1/*', 'There is no folder /stage1.'],
  ['/logz/*.txt', 'Did you mean /logs?'],
  ['/logs/*.txt', 'has no file of such a name'],
  ['/*/*.txt', 'Check the path'],
])('the pattern %s is not blamed on an upload', async (input, advice) => {
  const { run } = sandboxWith({ 'local.txt': '', 'root/logs/a': '' });
  const { stderr } = await run(`mapred streaming -input '${input}' -output /out -mapper cat`);
  expect([stderr.includes(advice), stderr.includes('-put')]).toEqual([true, false]);
});
