import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { cli, execute, folderWith, mrpipe } from '../../support/run.ts';

// It leaves its own process id, and that of a child which outlives it unless its group is killed.
const HANG = '#!/bin/sh\nsleep 600 &\necho $$ $! >"$PIDS.new"; mv "$PIDS.new" "$PIDS"; wait\n';

function scene(flags, files = {}) {
  const [cwd, TMPDIR] = [folderWith({ in: 'b\na\n', 'hang.sh': HANG, ...files }), folderWith()];
  const pids = join(cwd, 'pids');
  const once = [
    'mapreduce.job.maps=1',
    'mapreduce.map.maxattempts=1',
    'mapreduce.reduce.maxattempts=1',
    `PIDS=${pids}`,
  ];
  const args = [
    'streaming',
    ...once.flatMap((setting) => ['-D', setting]),
    '-files',
    'hang.sh',
    ...flags,
    '-input',
    'in',
    '-output',
    'result/out',
  ];
  const env = { TMPDIR, PATH: `${join(cwd, 'bin')}:${process.env.PATH}`, NODE_OPTIONS: '--max-old-space-size=64' };
  const started = () => (existsSync(pids) ? readFileSync(pids, 'utf8').split(' ').map(Number) : []);
  return {
    cwd,
    run: () => mrpipe(args, { cwd, env }),
    runNext: () => mrpipe(['streaming', '-input', 'in', '-output', 'result/next', '-mapper', 'cat'], { cwd, env }),
    async start() {
      const launcher = spawn(process.execPath, [cli, ...args], { cwd, env: { ...process.env, ...env } });
      await until(() => started().length > 0);
      return { launcher, script: started()[0] };
    },
    async expectNothingLeft(results = []) {
      await until(() => !started().some(isRunning));
      expect([readdirSync(TMPDIR), readdirSync(join(cwd, 'result'))]).toEqual([[], results]);
    },
  };
}

async function until(condition) {
  for (let waited = 0; !condition(); waited += 25) {
    if (waited > 60_000) throw new Error(`never true: ${condition}`);
    await sleep(25);
  }
}

// A zombie has ended, although a container may have nobody to collect it.
function isRunning(pid) {
  if (process.platform !== 'linux') return /^[^Z]/.test(execute('ps', ['-o', 'stat=', '-p', `${pid}`]).stdout);
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test.each([
  ['mapper', ['-mapper', 'hang.sh']],
  ['reducer', ['-mapper', 'cat', '-reducer', 'hang.sh']],
])('a %s that is killed is reported by its signal', async (role, flags) => {
  const fault = scene(flags);
  const { launcher, script } = await fault.start();
  process.kill(script, 'SIGKILL');
  const [[status], stderr] = await Promise.all([once(launcher, 'exit'), text(launcher.stderr)]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`the ${role} was killed by SIGKILL`)]);
  await fault.expectNothingLeft();
});

test.each([
  ['is killed', 'kill -s KILL $$', 'sort was killed by SIGKILL'],
  ['fills the disk', 'echo "sort: write failed: No space left on device" >&2; exit 2', 'point TMPDIR at another disk'],
])('a sort that %s midway fails the job, although the reducer ends well', async (_, ending, message) => {
  const fault = scene(['-mapper', 'cat', '-reducer', 'cat'], { 'bin/sort': `#!/bin/sh\nhead -1 "$5"; ${ending}\n` });
  expect(fault.run()).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  await fault.expectNothingLeft();
});

test('a script that hangs is stopped at the timeout', async () => {
  const fault = scene(['-D', 'mapreduce.task.timeout=500', '-mapper', 'hang.sh']);
  expect(fault.run()).toMatchObject({ status: 1, stderr: expect.stringContaining('timed out after 0.5 s') });
  await fault.expectNothingLeft();
});

test.each([
  ['in short lines', 'yes noise | head -c 100000000'],
  ['in one line', 'head -c 100000000 /dev/zero'],
])('a flood on stderr %s is cut down, and its last words are kept', (_, flood) => {
  const { status, stderr } = scene(['-mapper', `sh -c '{ ${flood}; printf "\\nlast words"; } >&2; exit 1'`]).run();
  expect([status, stderr.length < 20_000, stderr.includes('    last words')]).toEqual([1, true, true]);
});

test.each(['SIGINT', 'SIGTERM'])('%s leaves no process and no file', async (signal) => {
  const fault = scene(['-mapper', 'hang.sh']);
  const { launcher } = await fault.start();
  launcher.kill(signal);
  expect(await once(launcher, 'exit')).toEqual([null, signal]);
  await fault.expectNothingLeft();
});

test('SIGKILL leaves no process, and the next run clears up', async () => {
  const fault = scene(['-mapper', 'cat', '-reducer', 'hang.sh']);
  const { launcher } = await fault.start();
  launcher.kill('SIGKILL');
  await once(launcher, 'exit');
  expect(fault.runNext().status).toBe(0);
  await fault.expectNothingLeft(['next']);
});

test('a line of 300 MB is refused, in an input or from a script', async () => {
  const fault = scene(['-mapper', 'cat']);
  truncateSync(join(fault.cwd, 'in'), 300e6);
  expect(fault.run()).toMatchObject({ status: 1, stderr: expect.stringContaining('offset 4 is longer than 64 MiB') });
  await fault.expectNothingLeft();
  expect(scene(['-mapper', 'head -c 300000000 /dev/zero']).run().stderr).toContain("in the script's output, the line");
});

test('an input that changes during the run fails the job', async () => {
  const fault = scene(['-mapper', `sh -c 'cat; echo c >>"\${map_input_file#file:}"'`]);
  expect(fault.run()).toMatchObject({ status: 1, stderr: expect.stringContaining('in changed during the run') });
  await fault.expectNothingLeft();
});
