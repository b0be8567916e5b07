import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeVariables, encodeVariables, withoutCarriedValues } from '../../lib/protocol/user-variables.ts';
import { folderWith, mrpipe, shell } from '../support/run.ts';
import { env, mapperOf, projectWith, runIn } from './user-jobs/support.ts';

const AWKWARD = ' a\'b"c ${HOME} $(id) \\ ;,=\t é😀\n\n';

const JOB = `import { job, lines } from 'mrpipe';
const { ...copy } = process.env;
const top = process.env.AT_TOP;
export default job({ inputs: { text: lines } }, ({ text }) => {
  const built = copy.IN_BUILD;
  return (process.env.ROWS ? text.filter((line) => line !== '') : text).map((name) => ({ seen: [top, built, process.env[name]].map(String) }));
});`;

const project = (more = {}) => ({ cwd: folderWith({ 'job.ts': JOB, 'in.txt': 'LATE\n' }), env: { ...env, ...more } });
const RUN = ['run', './job.ts', 'in.txt', '--format', 'jsonl'];

test('any value crosses in plain characters', () => {
  for (const value of ['', AWKWARD]) {
    const carried = encodeVariables([{ name: 'A', value, isTyped: true }]);
    expect(Object.values(carried)[0]).toMatch(/^\w+$/);
    expect(withoutCarriedValues(Object.entries(carried)[0].join('='))).toBe('MRPIPE_ENV__A=...');
    decodeVariables(carried);
    expect(carried).toEqual({ A: value });
  }
});

test('the top level, the build function and the callbacks see --env, and the manifest has only names', () => {
  const place = project({ LATE: AWKWARD });
  const flags = ['--env', 'AT_TOP=', '--env=IN_BUILD=a b', '--env', 'LATE', '--env', 'ROWS=5', '--output', 'out'];
  const { stdout, stderr } = mrpipe([...RUN, ...flags], place);
  expect(JSON.parse(stdout).seen).toEqual(['', 'a b', AWKWARD]);
  expect(stderr).not.toMatch(/warning/);
  const manifest = JSON.parse(readFileSync(join(place.cwd, 'out/_manifest.json'), 'utf8'));
  expect(manifest.env).toEqual(['AT_TOP', 'IN_BUILD', 'LATE', 'ROWS']);
});

test('each variable that is read and not passed is warned of once, and no other', () => {
  const { stdout, stderr } = mrpipe(
    RUN,
    project({ AT_TOP: 'secret', IN_BUILD: 'secret', LATE: 'secret', UNREAD: '1' }),
  );
  expect(JSON.parse(stdout).seen).toEqual(['undefined', 'undefined', 'undefined']);
  expect(stderr.match(/--env \w+/g)).toEqual(['--env AT_TOP', '--env IN_BUILD', '--env LATE']);
  expect(stderr).not.toMatch(/secret/);
});

test('explain refers to a value that was not typed, and what it prints still runs', () => {
  const place = project({ LATE: 'secret word' });
  const explained = (engine) =>
    mrpipe(['explain', './job.ts', 'in.txt', '--env', 'LATE', '--engine', engine], place).stdout;
  const [pipe, spark] = ['pipe', 'spark'].map(explained);
  expect(pipe + spark).not.toMatch(/secret|736563726574|withheld|776974686865/);
  expect(spark).toContain('${env:MRPIPE_ENV__LATE}');
  expect(shell(pipe, place).stdout).toContain('secret word');
  expect(shell(pipe, { cwd: place.cwd }).stderr).toMatch(/LATE was not set/);
});

test.each([
  [['--env', 'NOT_SET_HERE'], /NOT_SET_HERE names a variable that is not set/],
  [['--env', 'a-b=1'], /"a-b" is no name/],
  [['--env', 'NODE_OPTIONS=--a --b', '--engine', 'hadoop'], /before Node starts/],
])('%j is bad usage', (flags, message) => {
  const { status, stderr } = mrpipe(['run', 'stocks/top-growth', 'none.csv', ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('a hand-written script gets variables, also those that Node reads as it starts', () => {
  const cwd = projectWith({ 'mapper.ts': mapperOf('emit(`${process.env.WORD} ${process.title}`);') });
  expect(runIn(cwd, '--env', 'WORD=a b', '--env', 'NODE_OPTIONS=--title=named --no-warnings').stdout).toBe(
    'a b named\n',
  );
});
