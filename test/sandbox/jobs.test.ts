import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sandboxWith } from './support.ts';

const JOB = 'mapred streaming -D mapreduce.job.maps=1 -D mapreduce.map.maxattempts=1';

test("a job logs Hadoop's lines, tells its tasks addresses, and can be asked about", async () => {
  const { run, fs, cwd } = sandboxWith({
    'root/in/a': 'x\n',
    'root/side/look.sh': '#!/bin/sh\ncat >/dev/null\necho reporter:counter:G,N,7 >&2\nenv\n',
  });
  const args = '-files hdfs:///side/look.sh#look -input hdfs://nn:1/in -output gs://b/out -mapper look -reducer NONE';
  const { status, stderr } = await run(`yarn jar /no/hadoop-streaming.jar -D mapreduce.job.maps=1 ${args}`);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^[\d-]{10} [\d:,]{12} INFO mapreduce.Job: Running job: job_1_0001$/m);
  expect(stderr).toMatch(/Counters: \d+\n[^]*\tG\n\t\tN=7\n[^]*StreamJob: Output directory: gs:\/\/b\/out\n$/);
  const { stdout: variables } = await fs('-cat gs://b/out/part-*');
  expect(variables).toContain('mapreduce_map_input_file=hdfs://nn:1/in/a\t\n');
  expect(variables).toContain('mapreduce_task_attempt_id=attempt_1_0001_m_000000_0\t\n');
  expect(variables).not.toContain(join(cwd, 'root'));
  expect((await run('mapred job -counter job_1_0001 G N')).stdout).toBe('7\n');
  expect((await run('hadoop job -list all')).stdout).toContain('job_1_0001\tSUCCEEDED');
});

test("a failed job exits with 1, leaves no output, and keeps its task's log", async () => {
  const { run, fs } = sandboxWith({ 'root/in': 'x\n' });
  const { status, stderr } = await run(`${JOB} -input /in -output /out -mapper "sh -c 'echo oops >&2; exit 3'"`);
  expect(status).toBe(1);
  expect(stderr).toMatch(/attempt_1_0001_m_000000_0, Status : FAILED[^]*oops[^]*Streaming Command Failed!\n$/);
  expect((await fs('-ls -C /')).stdout).toBe('/in\n/user\n');
  expect((await run('yarn logs -applicationId application_1_0001')).stdout).toContain('LogContents:\noops\n');
});

test.each([
  [
    `${JOB} -input note -output out -mapper cat`,
    5,
    /Input path does not exist: .*\/user\/ann\/note.*-put note.*--local/,
  ],
  [`${JOB} -input /in -output /in -mapper cat`, 5, /Output directory hdfs:\/\/localhost:9000\/in already exists/],
  [`${JOB} -input /in -output /o -mapper cat -cacheFile note#n`, 2, /\/user\/ann\/note, which does not exist/],
  ['hadoop jar streaming/count.jar Count', 255, /count\.jar is not the streaming jar/],
  ['hadoop jar -input /in', 255, /variable unset/],
  ['hadoop distcp a b', 1, /does not have hadoop distcp/],
  ['hdfs dfsadmin -safemode enter', 1, /does not have dfsadmin -safemode enter/],
  ['hdfs getconf -confKey no.such', 255, /no\.such is missing/],
])('%s is refused', async (line, status, message) => {
  const { run } = sandboxWith({ 'root/in': 'x\n', note: '' });
  expect(await run(line)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
});

test.each([
  ['--local', { local: true }, ''],
  ['-fs local -jt local', {}, '-fs local -jt local'],
])('with %s, tasks run in the working folder, with a warning', async (_, settings, generic) => {
  const files = { in: 'x\n', unshipped: 'seen\n', 'bin/m.sh': 'cat - unshipped\necho made >made\n' };
  const { run, cwd } = sandboxWith(files, settings);
  const { status, stderr } = await run(`${JOB} ${generic} -files bin/m.sh -input in -output out -mapper m.sh`);
  expect([status, readFileSync(join(cwd, 'out/part-00000'), 'utf8')]).toEqual([0, 'seen\t\nx\t\n']);
  expect(stderr).toContain("A cluster's tasks see only what -files ships");
  expect([existsSync(join(cwd, 'made')), readdirSync(cwd).includes('m.sh')]).toEqual([true, false]);
});

test('--config reads the site files of a folder, which need not exist', async () => {
  const site =
    '<configuration><property><name>fs.default.name</name><value>hdfs://nn:2</value></property></configuration>';
  const { run } = sandboxWith({ 'conf/core-site.xml': site });
  expect((await run('hdfs --config conf getconf -confKey fs.defaultFS')).stdout).toBe('hdfs://nn:2\n');
  expect((await run('hdfs --config gone getconf -confKey fs.defaultFS')).stdout).toBe('hdfs://localhost:9000\n');
});
