import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Accounts } from '../../lib/launch/accounts.ts';
import { env, JOB, mapperOf, projectWith, REDUCER, runIn } from '../launch/user-jobs/support.ts';
import { growingRows, pricesOf } from '../support/prices.ts';
import { cli, execute, folderWith, mrpipe, shell } from '../support/run.ts';

const failed = (message) => ({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
const withFs = (body) => `import * as fs from 'node:fs';\n${mapperOf(body)}`;

describe.each(['local', 'pipe'])('on the %s engine', (engine) => {
  test.each([
    ['ends with no chance to say so', 'process.reallyExit(0);', /ended before it had finished/],
    ['is killed', "process.kill(process.pid, 'SIGKILL');", /killed by SIGKILL/],
    ['writes to stdout by itself', "fs.writeSync(1, 'z\\t\\n');", /Only emit\(\) and result\(\) may write/],
  ])('a mapper that %s fails the run', (_, body, message) => {
    expect(runIn(projectWith({ 'mapper.ts': withFs(body) }), '--engine', engine)).toMatchObject(failed(message));
  });

  test("a mapper sees its file's path, a property and the time zone, and may keep 200 counters", () => {
    const body = `for (let n = 0; n < 200; n++) arguments[1].count('rule ' + n);
      emit([process.env.mapreduce_map_input_file, process.env.my_setting, process.env.TZ].join());`;
    const cwd = projectWith({ 'mapper.ts': mapperOf(body) });
    const args = [
      'run',
      './mine',
      'in.txt',
      'mine/job.ts',
      '--engine',
      engine,
      '-D',
      'my.setting=a b',
      '--output',
      'out',
    ];
    expect(mrpipe(args, { cwd, env: { ...env, TZ: 'Asia/Tokyo' } }).status).toBe(0);
    expect(readFileSync(join(cwd, 'out/part-00000'), 'utf8')).toBe(
      `file:${cwd}/in.txt,a b,Asia/Tokyo\nfile:${cwd}/mine/job.ts,a b,Asia/Tokyo\n`,
    );
    expect(Object.keys(JSON.parse(readFileSync(join(cwd, 'out/_manifest.json'), 'utf8')).counters.job)).toHaveLength(
      200,
    );
  });
});

test.each([
  ['drops a line', `sed '$d'`],
  ['cuts a line', `sed '$s/.$//'`],
  ['gives nothing', 'cat >/dev/null'],
])('a sort that %s fails the pipe, and the local engine does not use it', (_, filter) => {
  const faulty = folderWith({ sort: `#!/bin/sh\n${shell('command -v sort').stdout.trim()} "$@" | ${filter}\n` });
  const options = { cwd: projectWith(), env: { ...env, PATH: `${faulty}:${process.env.PATH}` } };
  expect(mrpipe(['run', './mine', 'in.txt', '--engine', 'pipe'], options)).toMatchObject(failed(/lost or changed/));
  expect(mrpipe(['run', './mine', 'in.txt'], options)).toMatchObject({ status: 0, stdout: 'a\nb\n' });
});

test("the pipe fails if something else reads its mapper's stdin", () => {
  const cwd = projectWith({ 'mapper.ts': `${withFs()}\nfs.readFileSync(0);` });
  expect(runIn(cwd, '--engine', 'pipe')).toMatchObject(failed(/it read 0 of the \d+ bytes/));
});

test("options named like ours reach only the job's own scripts, in a run and in the printed pipe", () => {
  const options = "options: { limit: option.integer('a', {}), taskStep: option.text('b', {}) }, ranking: {}, steps";
  const cwd = projectWith({
    'job.ts': JOB.replace('lines }', 'lines, option }').replace('steps', options),
    'reducer.ts': REDUCER.replace(
      'reduce(records, { result',
      "takes: ['limit', 'taskStep'], reduce(records, { options, result",
    ).replace('key[0]', 'key[0] + options.limit + options.taskStep'),
  });
  const flags = ['--limit', '1', '--task-step', 'x'];
  expect(runIn(cwd, ...flags).stdout).toBe('a1x\nb1x\n');
  const printed = mrpipe(['explain', './mine', 'in.txt', '--engine', 'pipe', ...flags], { cwd, env }).stdout;
  expect(shell(printed).stdout).toBe('a1x\nb1x\n');
});

test('the pipe reads files whose paths no command line could hold', () => {
  const folder = Array(3).fill('x'.repeat(250)).join('/');
  const cwd = projectWith(Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`${folder}/${n}`, `${n % 2}\n`])));
  const run = mrpipe(['run', './mine', `mine/${folder}`, '--engine', 'pipe'], { cwd, env });
  expect(run).toMatchObject({ status: 0, stdout: '0\n1\n', stderr: expect.stringContaining('3,000 rows read') });
});

test('a small run of a built-in job starts no process', () => {
  const forbid = `const c = require('node:child_process');
    c.spawn = c.spawnSync = () => { throw new Error('a process was started'); };
    require('node:module').syncBuiltinESMExports();`;
  const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(2)), 'forbid.cjs': forbid });
  const runWith = (...more) =>
    execute(process.execPath, ['-r', './forbid.cjs', cli, 'run', 'stocks/top-growth', 'prices.csv', ...more], { cwd });
  expect(runWith('--top', '1', '--reducers', '2').stdout).toBe('1\tT1\t1\t1.0000\t2.0000\t100.0000\n');
  expect(runWith('--engine', 'pipe').stderr).toContain('a process was started');
});

test('a reject has its true line in a file that was named twice, and cut in two ways', () => {
  const accounts = new Accounts({ files: [{ dataset: 'd', name: 'f', path: 'f' }] }, folderWith());
  const file = { dataset: 'd', file: 'f' };
  for (const [start, end] of [
    [0, 60],
    [60, 100],
    [0, 30],
    [30, 100],
  ]) {
    accounts.add({ kind: 'read', ...file, start, end, lines: (end - start) / 10, rows: 0, filtered: 0, rejected: 0 });
    if (end === 100) accounts.add({ kind: 'reject', ...file, start, end, line: (end - start) / 10 });
  }
  expect(Array.from(accounts.rejects(), ({ line }) => line)).toEqual([10, 10]);
});
