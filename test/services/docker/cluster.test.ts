import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { commandsNeeding, runBesidePrices } from '../../support/manual.ts';
import { cli, execute, folderWith, mrpipe, root } from '../../support/run.ts';

// These tests start and stop the Docker cluster, in this order. They leave it down, with its data kept.
jest.setTimeout(1_800_000);

const troubled = join(root, 'test/services/cluster/troubled');
const kept = `hdfs:///tmp/mrpipe-test-${Date.now()}`;
// With no Hadoop of its own to find, mrpipe turns to Docker.
const env = { HADOOP_HOME: '', HADOOP_COMMON_HOME: '' };

const docker = (...args) => execute('docker', args).stdout.trim();
const containersOf = (role) => docker('ps', '--quiet', '--filter', `label=mrpipe.role=${role}`).split('\n');
const inCluster = (...args) => docker('exec', containersOf('resourcemanager')[0], ...args);
const runsMapper = (container) => docker('top', container).includes('mapper.cjs');

function startJob(orders) {
  const cwd = folderWith(orders);
  const args = [cli, 'run', troubled, ...Object.keys(orders), '--engine', 'hadoop'];
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { child, ended };
}

async function workerWithMapper({ child, ended }) {
  while (child.exitCode === null) {
    const busy = containersOf('nodemanager').find(runsMapper);
    if (busy) return busy;
    await pause(2000);
  }
  throw new Error(`The job ended before its mapper was seen: ${(await ended)[1]}`);
}

afterAll(() => mrpipe(['cluster', 'down']));

test("the manual's commands start two workers, and run a job on them", () => {
  const run = runBesidePrices(commandsNeeding('docker'), { env });
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining(`${run.topGrowth}Found `) });
  const { status, stdout } = mrpipe(['cluster', 'status']);
  expect([status, stdout.match(/nodemanager +healthy/g)?.length]).toEqual([0, 2]);
  expect(docker('ps', '--filter', 'label=mrpipe.role', '--format', '{{.Ports}}')).not.toMatch(/0\.0\.0\.0|::/);
});

test('a job on local files gives what the local engine gives', () => {
  const cwd = join(root, 'test/golden/stocks/sector-trends-sums-a-sectors-closes');
  const args = ['run', 'stocks/sector-trends', 'prices.csv', 'companies=companies.csv'];
  const { stdout } = mrpipe(args, { cwd });
  expect(mrpipe([...args, '--engine', 'hadoop', '--output', kept], { cwd, env })).toMatchObject({ status: 0 });
  expect(mrpipe(['export', kept, '--format', 'tsv'], { env })).toMatchObject({ status: 0, stdout });
});

test('Ctrl-C kills the application, and removes what was staged', async () => {
  const job = startJob({ 'orders.txt': 'sleep 500\n' });
  await workerWithMapper(job);
  job.child.kill('SIGINT');
  const [stdout, stderr, [, signal]] = await job.ended;
  expect({ stdout, signal }).toEqual({ stdout: '', signal: 'SIGINT' });
  const [id] = /application_\d+_\d+/.exec(stderr);
  expect(inCluster('yarn', 'application', '-status', id)).toContain('State : KILLED');
  expect(inCluster('hadoop', 'fs', '-ls', '/tmp')).not.toContain('mrpipe-staged');
});

test('a job is still right when a worker is stopped under it', async () => {
  const job = startJob({ 'a.txt': 'sleep 20\n', 'b.txt': 'live on\n' });
  docker('stop', await workerWithMapper(job));
  const [stdout, stderr, [status]] = await job.ended;
  expect({ status, stdout, stderr }).toMatchObject({ status: 0, stdout: 'live on\nsleep 20\n' });
  expect(mrpipe(['cluster', 'status']).stdout).toMatch(/nodemanager +stopped/);
});

test('HDFS keeps its files through down and up', () => {
  const { stdout } = mrpipe(['export', kept, '--format', 'tsv'], { env });
  expect(stdout).not.toBe('');
  expect(mrpipe(['cluster', 'down']).status).toBe(0);
  expect(mrpipe(['cluster', 'status'])).toMatchObject({ status: 1, stdout: expect.stringContaining('is down') });
  expect(mrpipe(['cluster', 'up'], { env })).toMatchObject({ status: 0 });
  expect(mrpipe(['export', kept, '--format', 'tsv'], { env })).toMatchObject({ status: 0, stdout });
  inCluster('hadoop', 'fs', '-rm', '-r', kept);
});
