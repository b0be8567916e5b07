import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { fuzzing } from '../../support/fuzz.ts';
import { cli, folderWith, mrpipe } from '../../support/run.ts';
import { contentsOf, ORDERS_RUN, ordersFolder, PAID } from '../support.ts';

test('a run that is killed at any moments ends with the folder and the summary of an unbroken one', async () => {
  const cwd = ordersFolder();
  const env = { ...process.env, TMPDIR: folderWith() };
  const args = ['run', ...ORDERS_RUN, '--output', 'out', '--overwrite'];
  const start = performance.now();
  const unbroken = mrpipe(args, { cwd });
  const duration = performance.now() - start;
  expect(unbroken).toMatchObject({ status: 0, stdout: PAID });
  const wanted = contentsOf(join(cwd, 'out'));
  args.push('--checkpoint', 'kept');

  // Only the launcher is signalled, so its tasks may still be running when the next one starts.
  const kill = fc.record({
    percent: fc.integer({ min: 15, max: 70 }),
    signal: fc.constantFrom('SIGKILL', 'SIGKILL', 'SIGINT'),
  });
  const property = fc.asyncProperty(fc.noBias(fc.array(kill, { minLength: 3, maxLength: 3 })), async (kills) => {
    for (const { percent, signal } of kills) {
      const timeout = Math.round((duration * percent) / 100);
      const launcher = spawn(process.execPath, [cli, ...args], {
        cwd,
        env,
        stdio: 'ignore',
        timeout,
        killSignal: signal,
      });
      expect([
        [0, null],
        [null, signal],
      ]).toContainEqual(await once(launcher, 'exit'));
    }
    const { status, stdout, stderr } = mrpipe(args, { cwd, env });
    expect({ status, stdout, stderr: stderr.replace(/^Took over step .*\n/gm, '') }).toEqual({
      status: 0,
      stdout: PAID,
      stderr: unbroken.stderr,
    });
    expect(contentsOf(join(cwd, 'out'))).toEqual(wanted);
    expect(existsSync(join(cwd, 'kept'))).toBe(false);
  });
  await fc.assert(property, { ...fuzzing(1), endOnFailure: true });
}, 3_600_000);
