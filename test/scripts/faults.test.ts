import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { env as jobEnv, projectWith, REDUCER } from '../launch/user-jobs/support.ts';
import { cli, execute, folderWith, mrpipe } from '../support/run.ts';

const RUN = ['run', './mine', 'in.txt', '--output', 'out'];
const isAlive = (pid) => /^\s*[^Z\s]/.test(execute('ps', ['-o', 'stat=', '-p', pid]).stdout);

async function until(condition) {
  while (!condition()) await sleep(50);
}

const HELD_REDUCER = `import * as fs from 'node:fs';
  const gate = process.env.test_gate;
  if (gate) {
    fs.writeFileSync(gate + '/new', String(process.pid));
    fs.renameSync(gate + '/new', gate + '/pid');
    while (!fs.existsSync(gate + '/go')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  }
  ${REDUCER}`;

/** Starts a run and holds it at its reducer, midway, until `release` is called. */
async function heldRun(engine) {
  const cwd = projectWith({ 'reducer.ts': HELD_REDUCER });
  const gate = folderWith();
  const env = { ...jobEnv, TMPDIR: folderWith() };
  const child = spawn('node', [cli, ...RUN, '--engine', engine, '-D', `test.gate=${gate}`], {
    cwd,
    env: { ...process.env, ...env },
  });
  const ended = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]);
  await until(() => existsSync(join(gate, 'pid')) || child.exitCode !== null);
  return {
    cwd,
    child,
    taskPid: readFileSync(join(gate, 'pid'), 'utf8').trim(),
    release: () => writeFileSync(join(gate, 'go'), ''),
    again: (...args) => mrpipe([...RUN, ...args], { cwd, env }),
    ended: ended.then(([[status, signal], stdout, stderr]) => ({ status, signal, stdout, stderr })),
    files: () => [...readdirSync(cwd), ...readdirSync(env.TMPDIR)].filter((name) => !['mine', 'in.txt'].includes(name)),
  };
}

describe.each(['local', 'pipe'])('on the %s engine', (engine) => {
  test.each(['SIGINT', 'SIGTERM'])('%s leaves no result, process or file', async (signal) => {
    const run = await heldRun(engine);
    run.child.kill(signal);
    expect(await run.ended).toMatchObject({ signal, stdout: '' });
    await until(() => !isAlive(run.taskPid));
    expect(run.files()).toEqual([]);
  });

  test('after SIGKILL the tasks end, and the next run clears up', async () => {
    const run = await heldRun(engine);
    run.child.kill('SIGKILL');
    await run.ended;
    await until(() => !isAlive(run.taskPid));
    expect(run.files()).toHaveLength(2);
    expect(run.files()).not.toContain('out');
    expect(run.again().status).toBe(0);
    expect(run.files()).toEqual(['out']);
  });
});

test.each([
  ['grows', (path) => appendFileSync(path, 'z\n')],
  ['is cut short', (path) => truncateSync(path, 1)],
])('an input that %s during the run fails it', async (_name, change) => {
  const run = await heldRun('local');
  change(join(run.cwd, 'in.txt'));
  run.release();
  expect(await run.ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('in.txt changed during the run'),
  });
  expect(run.files()).toEqual([]);
});

test('of two runs with one output folder, the first to finish keeps it', async () => {
  const slow = await heldRun('local');
  const quick = slow.again('mine/job.ts');
  slow.release();
  expect(await slow.ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('appeared while this job ran'),
  });
  expect(readFileSync(join(slow.cwd, 'out/part-00000'), 'utf8')).toBe(quick.stdout);
  expect(slow.files()).toEqual(['out']);
});
