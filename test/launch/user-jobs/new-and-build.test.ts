import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, mrpipe, shell } from '../../support/run.ts';
import { env, mapperOf, projectWith } from './support.ts';

test('a new job passes its check, and the commands that it suggests work, whatever its name', () => {
  const cwd = folderWith();
  const name = "deep/it's $mine é";
  const { stdout } = mrpipe(['new', name], { cwd });
  const suggested = stdout.split('\n').filter((line) => line.startsWith('  mrpipe '));
  const script = `set -e; mrpipe() { "$NODE" "$CLI" "$@"; }\n${suggested.join('\n')}`;
  const ran = shell(script, { cwd, env: { ...env, NODE: process.execPath, CLI: cli } });
  expect(ran.stdout).toMatch(/^Accra\t2\t71\.25\n[^]*\n1 passed, 0 failed\n$/);
  expect(readFileSync(join(cwd, name, 'job.ts'), 'utf8')).toContain("name: 'it-s-mine-é'");
  expect(readdirSync(join(cwd, name))).toEqual(expect.arrayContaining(['.gitignore', 'tsconfig.json']));
});

test('new leaves an existing folder alone', () => {
  const cwd = folderWith({ 'mine/notes.txt': '' });
  expect(mrpipe(['new', 'mine'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already exists'),
  });
  expect(readdirSync(join(cwd, 'mine'))).toEqual(['notes.txt']);
});

test('built scripts run in an empty folder', () => {
  const [cwd, empty] = [projectWith(), folderWith()];
  const { stdout } = mrpipe(['build', './mine'], { cwd, env });
  expect(stdout).toBe('mine/dist/mapper.cjs\nmine/dist/reducer.cjs\n');
  for (const name of ['mapper.cjs', 'reducer.cjs']) copyFileSync(join(cwd, 'mine/dist', name), join(empty, name));
  expect(shell('./mapper.cjs | LC_ALL=C sort | ./reducer.cjs', { cwd: empty, input: 'y\nx\ny\n' }).stdout).toBe(
    'x\ny\n',
  );
});

test('a job that does not compile builds nothing', () => {
  const cwd = projectWith({ 'mapper.ts': mapperOf('emit(;') });
  expect(mrpipe(['build', './mine', '--output', 'out'], { cwd, env }).stderr).toContain('mine/mapper.ts:7:');
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});
