import { stream } from './support.ts';

const FOUR_FILES = { 'in/a': 'a\t1\n', 'in/b': 'b\t1\nbad\t1\n', 'in/c': 'c\t1\n', 'in/d': 'd\t1\n' };
const FAILS_ON_BAD = `awk '{ print } /bad/ { exit 3 }'`;

test.each([
  [{ reducer: 'cat' }, ['a\t1\nc\t1\nd\t1\n']],
  [{ reducer: 'NONE' }, ['a\t1\n', 'c\t1\n', 'd\t1\n']],
])('a job %j that may lose a quarter of its maps keeps nothing of the one that fails', async (job, parts) => {
  const set = ['mapreduce.map.failures.maxpercent=25', 'mapreduce.map.maxattempts=2'];
  expect(await stream({ files: FOUR_FILES, mapper: FAILS_ON_BAD, set, ...job })).toMatchObject({
    status: 0,
    parts,
    said: expect.stringMatching(/1 of 4 map tasks failed[^]*in\/b[^]*Failed map tasks=2/),
  });
});

test.each([
  [{ set: ['mapreduce.map.failures.maxpercent=24'] }],
  [{ set: ['mapreduce.reduce.failures.maxpercent=100'] }],
  [{ set: ['mapreduce.map.failures.maxpercent=25'], first: ['-jt', 'local'] }],
])('with %j, one failed map of four fails the job', async (job) => {
  expect((await stream({ files: FOUR_FILES, mapper: FAILS_ON_BAD, ...job })).status).toBe(1);
});

test('a reducer that may fail leaves no part, however much it had written', async () => {
  const files = { in: `a\t1\n${'b\t1\n'.repeat(100_000)}` };
  const job = { files, reducer: `awk '{ print } END { exit $1 ~ /b/ }'`, numReduceTasks: 2 };
  expect(await stream({ ...job, set: ['mapred.max.reduce.failures.percent=50'] })).toMatchObject({
    status: 0,
    names: ['_SUCCESS', 'part-00000'],
  });
});

test.each([
  [['mapreduce.map.env=A=1,B=$A/$MISSING'], '1 1/'],
  [['mapred.child.env=A=1', 'mapreduce.map.env.B=2,3'], '1 2,3'],
  [['mapred.child.env=A=1', 'mapred.map.child.env=B=2', 'mapreduce.reduce.env=A=3'], ' 2'],
])('%j reaches the mapper', async (set, printed) => {
  expect((await stream({ set, mapper: `sh -c 'cat >/dev/null; echo "$A $B"'` })).parts).toEqual([`${printed}\t\n`]);
});

test.each([
  ['mapreduce.job.partitioner.class=org.apache.hadoop.mapred.lib.KeyFieldBasedPartitioner', 5, 'Use -partitioner'],
  ['mapreduce.task.io.sort.mb=4096', 1, 'from 1 to 2047'],
  ['mapreduce.map.sort.spill.percent=80', 1, 'at most 1'],
  ['mapreduce.map.memory.mb=2g', 1, 'must be a whole number'],
  ['mapreduce.job.combine.class=com.example.Sum', 1, 'needs Java'],
  ['mapreduce.map.java.opts=-Xmx2GB', 0, 'JVM does not start'],
  ['mapred.map.output.compression.codec=com.hadoop.compression.lzo.LzoCodec', 0, 'fails on a cluster that lacks it'],
])('%s does not pass in silence', async (setting, status, message) => {
  const set = ['mapred.compress.map.output=true', setting];
  expect(await stream({ set })).toMatchObject({ status, said: expect.stringContaining(message) });
});

test('a job with no reducers never loads a class of the shuffle', async () => {
  const set = [
    'mapred.compress.map.output=true',
    'mapred.map.output.compression.codec=gzip',
    'mapred.output.key.comparator.class=a.B',
  ];
  expect(await stream({ set, reducer: 'NONE' })).toMatchObject({ status: 0, said: expect.stringMatching(/^Counters/) });
});
