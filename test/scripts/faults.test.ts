import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { growingRows, pricesOf } from '../support/prices.ts';
import { cli, execute, folderWith, mrpipe, shell } from '../support/run.ts';

const RUN = ['run', 'stocks/top-growth', 'prices.csv', '--output', 'out'];
const realSort = shell('command -v sort').stdout.trim();
const isAlive = (pid) => /^\s*[^Z\s]/.test(execute('ps', ['-o', 'stat=', '-p', pid]).stdout);

async function until(condition) {
  while (!condition()) await sleep(50);
}

/** Starts a run and holds it at its sort, midway, until `release` is called. */
async function heldRun(engine) {
  const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(50)), 'tmp/.keep': '' });
  const gate = folderWith();
  const held = `echo $$ > ${gate}/new; mv ${gate}/new ${gate}/pid; until [ -e ${gate}/go ]; do sleep 0.1; done`;
  writeFileSync(join(gate, 'sort'), `#!/bin/sh\n${held}\nexec ${realSort} "$@"\n`, { mode: 0o755 });
  const env = { TMPDIR: join(cwd, 'tmp') };
  const child = spawn('node', [cli, ...RUN, '--engine', engine], {
    cwd,
    env: { ...process.env, ...env, PATH: `${gate}:${process.env.PATH}` },
  });
  const ended = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]);
  await until(() => existsSync(join(gate, 'pid')));
  return {
    cwd,
    child,
    sortPid: readFileSync(join(gate, 'pid'), 'utf8').trim(),
    release: () => writeFileSync(join(gate, 'go'), ''),
    again: (...args) => mrpipe([...RUN, ...args], { cwd, env }),
    ended: ended.then(([[status, signal], stdout, stderr]) => ({ status, signal, stdout, stderr })),
    files: () =>
      [...readdirSync(cwd), ...readdirSync(env.TMPDIR)].filter(
        (name) => !['.keep', 'tmp', 'prices.csv'].includes(name),
      ),
  };
}

describe.each(['local', 'pipe'])('on the %s engine', (engine) => {
  test.each(['SIGINT', 'SIGTERM'])('%s leaves no result, process or file', async (signal) => {
    const run = await heldRun(engine);
    run.child.kill(signal);
    expect(await run.ended).toMatchObject({ signal, stdout: '' });
    await until(() => !isAlive(run.sortPid));
    expect(run.files()).toEqual([]);
  });

  test('after SIGKILL the tasks end, and the next run clears up', async () => {
    const run = await heldRun(engine);
    run.child.kill('SIGKILL');
    await run.ended;
    await until(() => !isAlive(run.sortPid));
    expect(run.files()).toHaveLength(2);
    expect(run.files()).not.toContain('out');
    expect(run.again().status).toBe(0);
    expect(run.files()).toEqual(['out']);
  });
});

test.each([
  ['grows', (path) => appendFileSync(path, 'Z,1,1,1,1,1,1,2016-01-04\n')],
  ['is cut short', (path) => truncateSync(path, 100)],
])('an input that %s during the run fails it', async (_name, change) => {
  const run = await heldRun('local');
  change(join(run.cwd, 'prices.csv'));
  run.release();
  expect(await run.ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('prices.csv changed during the run'),
  });
  expect(run.files()).toEqual([]);
});

test('of two runs with one output folder, the first to finish keeps it', async () => {
  const slow = await heldRun('local');
  const quick = slow.again('--top', '1');
  slow.release();
  expect(await slow.ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('appeared while this job ran'),
  });
  expect(readFileSync(join(slow.cwd, 'out/part-00000'), 'utf8')).toBe(quick.stdout);
  expect(slow.files()).toEqual(['out']);
});
