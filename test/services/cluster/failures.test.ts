import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { folderWith, mrpipe } from '../../support/run.ts';
import { NO_RETRIES, ON_HADOOP, PRICE_HEADER, priceRows, troubled } from './hadoop.ts';

function failureOf(job, files, ...more) {
  const [cwd, TMPDIR] = [folderWith(files), folderWith()];
  const args = ['run', job, ...Object.keys(files), '--output', 'out', ...ON_HADOOP, ...NO_RETRIES, ...more];
  const { status, stdout, stderr } = mrpipe(args, { cwd, env: { TMPDIR } });
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect([readdirSync(cwd), readdirSync(TMPDIR)]).toEqual([Object.keys(files).sort(), []]);
  return stderr;
}

test('a failing mapper is told with its step, task, input and own words', () => {
  const stderr = failureOf(troubled, { 'fine.txt': 'live\n', 'my orders.txt': 'throw\n' });
  expect(stderr).toMatch(/map task \d of step obey failed: it ended with exit code 1/);
  expect(stderr).toContain('the mapper was told to throw');
  expect(stderr).toMatch(/input: my orders.txt, \d+ bytes from offset 0/);
  expect(stderr).not.toContain('org.apache');
});

test('a failing reducer is told with its own words', () => {
  const stderr = failureOf(troubled, { 'orders.txt': 'throw-later\n' });
  expect(stderr).toContain('reduce task 0 of step obey failed');
  expect(stderr).toContain('the reducer was told to throw');
});

test('a signal is told as that, although Hadoop was still writing to the script', () => {
  const stderr = failureOf(troubled, { 'orders.txt': `die\n${'live\n'.repeat(400_000)}` });
  expect(stderr).toContain('it was killed by SIGKILL');
  expect(stderr).not.toMatch(/broken pipe/i);
});

test('a missing node names both ways to get one', () => {
  const stderr = failureOf(troubled, { 'orders.txt': 'live\n' }, '--node', 'no-such-node');
  expect(stderr).toContain('there is no no-such-node on the worker');
  expect(stderr).toMatch(/--node PATH.*--ship-node/);
});

test('a gzip file that is cut far past its head fails the run by name', () => {
  const whole = gzipSync(PRICE_HEADER + priceRows(200_000));
  const stderr = failureOf('stocks/top-growth', { 'cut.csv': whole.subarray(0, whole.length - 5000) });
  expect(stderr).toContain('cut short or corrupt');
  expect(stderr).toContain('cut.csv');
});
