import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { env, projectWith, REDUCER } from '../../launch/user-jobs/support.ts';
import { growingRows, pricesOf } from '../../support/prices.ts';
import { cli, execute, folderWith, mrpipe, shell } from '../../support/run.ts';

// These need Linux, and root for a mount namespace.

const RUN = `node ${cli} run stocks/top-growth prices.csv`;

describe.each(['local', 'pipe'])('on the %s engine', (engine) => {
  test.each([
    ['temporary files', (more) => `TMPDIR=$PWD/small ${RUN} ${more}`],
    ['output', (more) => `${RUN} ${more} --output small/out`],
  ])('a full disk for %s is a clear error that leaves nothing', (_name, commandWith) => {
    const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(20_000)), 'small/.keep': '' });
    const script = `mount -t tmpfs -o size=256k none small || exit
      ${commandWith(`--engine ${engine} --top 20000`)}; echo "exit $?"; ls -A small`;
    const { stdout, stderr } = execute('unshare', ['--mount', 'sh', '-c', script], { cwd });
    expect(stdout).toBe('exit 1\n');
    expect(stderr).toMatch(/disk is full|no space left/i);
    expect(stderr).not.toContain('    at ');
  });

  test('10,000 small files are one dataset', () => {
    const cwd = folderWith(
      Object.fromEntries(growingRows(5000).map((row, index) => [`in/${index}.csv`, pricesOf([row])])),
    );
    expect(mrpipe(['run', 'stocks/top-growth', 'in', '--top', '1', '--engine', engine], { cwd })).toMatchObject({
      stdout: '1\tT4999\t4999\t1.0000\t2.0000\t100.0000\n',
      stderr: 'prices: 10,000 rows read, 0 filtered, 0 rejected\n',
    });
  });

  test('a line of 300 MB is refused under a memory cap', () => {
    const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(20_000)) });
    shell(`head -c 300000000 /dev/zero | tr '\\0' x >> prices.csv`, { cwd });
    const { status, stdout, stderr } = shell(`ulimit -d 280000; ${RUN} --engine ${engine}`, { cwd });
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(/prices\.csv.*16 MB/);
  });
});

test('an unreadable input is named before any task starts', () => {
  const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(1)) });
  chmodSync(join(cwd, 'prices.csv'), 0);
  const { status, stderr } = shell(`setpriv --bounding-set=-dac_override,-dac_read_search ${RUN} --output out`, {
    cwd,
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^mrpipe: .*permission denied.*prices\.csv.*permissions\.\n$/);
  expect(readdirSync(cwd)).toEqual(['prices.csv']);
});

test('a terminal gets a progress bar and a table, and a pipe gets neither', () => {
  const slowly = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);';
  const options = { cwd: projectWith({ 'reducer.ts': `${slowly}\n${REDUCER}` }), env: { ...env, TERM: 'xterm' } };
  const run = `node ${cli} run ./mine in.txt`;
  expect(execute('script', ['-qec', run, '/dev/null'], options).stdout).toMatch(/[█░] +\d+%[^]*\n-+\r\na\r\nb\r\n/);
  expect(shell(`${run} 2>&1`, options).stdout).toMatch(/^a\nb\n\w+: [\w ,]*\n$/);
});
