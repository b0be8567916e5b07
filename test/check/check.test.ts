import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cli, folderWith, mrpipe, root } from '../support/run.ts';

const COPY = 'streaming -input in.txt -mapper cat -numReduceTasks 0';
const copying = (name, expected = { 'expected.tsv': 'a\t1\n' }) =>
  caseOf(name, { cmd: COPY, 'in.txt': 'a\t1\n', ...expected });
const caseOf = (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]));
// The quickest case there is.
const failing = (name, message = 'there is no command') =>
  caseOf(name, { cmd: 'nonsense', 'expected-error.txt': message });

function check(files, args = []) {
  const cwd = folderWith(files);
  return { ...mrpipe(['check', ...args], { cwd }), cwd, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

test('reports each case in order, with a diff, a JUnit report and a total', () => {
  const files = { ...copying('a'), ...copying('deep/b', { 'expected.tsv': 'a 1 \n' }), ...failing('e') };
  const { status, stdout, read, cwd } = check(files, ['--junit', 'reports/cases.xml']);
  expect(stdout).toBe(
    [
      'ok      a',
      'FAILED  deep/b: the output is not that of expected.tsv',
      ...['--- expected', '+++ actual', '@@ -1,1 +1,1 @@', '-a 1·', '+a→1'].map((line) => `        ${line}`),
      'ok      e',
      '2 passed, 1 failed\n',
    ].join('\n'),
  );
  expect(status).toBe(1);
  expect(read('reports/cases.xml')).toContain('tests="3" failures="1"');
  expect(readdirSync(join(cwd, 'a')).sort()).toEqual(['cmd', 'expected.tsv', 'in.txt']);
});

test('looks in test/golden if there is one, follows links once, and never enters node_modules', () => {
  const cwd = folderWith({ ...failing('test/golden/a'), ...failing('test/golden/node_modules/b'), ...failing('c') });
  symlinkSync('..', join(cwd, 'test/golden/a/loop'));
  expect(mrpipe(['check'], { cwd })).toMatchObject({
    status: 0,
    stdout: 'ok      test/golden/a\n1 passed, 0 failed\n',
  });
  expect(mrpipe(['check', 'c/', '.'], { cwd }).stdout).toBe('ok      c\nok      test/golden/a\n2 passed, 0 failed\n');
});

test('finding no case is a failure, even in one folder of several', () => {
  const files = { ...failing('a'), 'empty/notes.txt': '' };
  expect(check(files, ['a', 'empty'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no golden case in empty'),
  });
  expect(check(files, ['absent'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('absent is not a folder'),
  });
});

test('a half-made case, or one of a newer format, fails', () => {
  const { status, stdout } = check({
    'a/expected.tsv': '',
    'b/cmd': 'list',
    ...caseOf('c', { cmd: 'list', 'expected.tsv': '', 'expected-error.txt': 'x' }),
    ...caseOf('d', { cmd: '# to do\n', 'expected.tsv': '' }),
    ...failing('e', '\n'),
    ...caseOf('f', { cmd: "# format: 2\nlist '", 'expected.tsv': '' }),
  });
  expect(stdout.trimEnd().split('\n')).toEqual([
    expect.stringContaining('a: it has no file named cmd'),
    expect.stringContaining('b: it has neither expected.tsv nor'),
    expect.stringContaining('c: it has both'),
    expect.stringContaining('d/cmd holds no command'),
    expect.stringContaining('e: expected-error.txt is empty'),
    expect.stringContaining('f: it is in format 2, and this mrpipe reads up to 1. Upgrade'),
    '0 passed, 6 failed',
  ]);
  expect(status).toBe(1);
});

test('a case fails if it fails otherwise than it says', () => {
  const { stdout } = check({
    ...failing('a', 'no command\nother words'),
    ...caseOf('b', { cmd: '--version', 'expected-error.txt': 'x' }),
    ...caseOf('c', { cmd: 'nonsense', 'expected.tsv': '' }),
    ...caseOf('windows', { cmd: '\ufeffmrpipe nonsense\r\n', 'expected-error.txt': 'no command "nonsense"\r\n' }),
  });
  expect(stdout).toMatch(/a: the command failed, but not as .*\n +missing: "other words"\n +mrpipe: there is no/);
  expect(stdout).toContain('b: the command succeeded');
  expect(stdout).toContain('c: mrpipe nonsense exited with code 2');
  expect(stdout).toMatch(/ok +windows\n1 passed, 3 failed\n$/);
});

test('--update writes what is missing or wrong, and never records a failure as a result', () => {
  const { stdout, read } = check(
    {
      ...copying('a', {}),
      ...copying('b', { 'expected.tsv': 'old\n' }),
      ...failing('c', 'old words'),
      ...failing('d', 'no command'),
      ...caseOf('e', { cmd: 'nonsense', 'expected.tsv': 'kept\n' }),
    },
    ['--update'],
  );
  expect(stdout).toMatch(/^updated a\nupdated b\nupdated c\nok +d\nFAILED +e/);
  expect(['a', 'b', 'e'].map((name) => read(`${name}/expected.tsv`))).toEqual(['a\t1\n', 'a\t1\n', 'kept\n']);
  expect(read('c/expected-error.txt')).toMatch(/^mrpipe: there is no command "nonsense".*\n$/);
  expect(read('d/expected-error.txt')).toBe('no command');
});

test("a streaming case's parts are joined in order and unpacked, and its own -output is not written", () => {
  const gzip =
    '-D mapred.output.compress=true -D mapred.output.compression.codec=org.apache.hadoop.io.compress.GzipCodec';
  const cmd = `streaming ${gzip} -input in.txt -output out -mapper cat -reducer cat`;
  // Hadoop's hash sends a and c to the first of two reducers.
  const files = caseOf('a', { cmd, 'in.txt': 'b\t1\na\t2\nc\t3\n', 'expected.tsv': 'a\t2\nc\t3\nb\t1\n' });
  const { stdout, cwd } = check(files, ['--', '-D', 'mapreduce.job.reduces=2']);
  expect(stdout).toBe('ok      a\n1 passed, 0 failed\n');
  expect(existsSync(join(cwd, 'a/out'))).toBe(false);
});

test("run's options skip a streaming case, and skipping all is a failure", () => {
  expect(check(copying('a'), ['--', '--engine', 'pipe'])).toMatchObject({
    status: 1,
    stdout: 'skipped a: --engine is not for streaming\n0 passed, 0 failed\n',
  });
});

test('--shake fails a case that is right only by luck', () => {
  const files = caseOf('a', {
    cmd: `streaming -input in.txt -mapper cat -reducer "awk '!seen[\\$1]++'"`,
    'in.txt': 'k\t1\nk\t2\nk\t3\nk\t4\n',
  });
  const { status, stdout, cwd } = check(files, ['--shake', '--update']);
  expect(stdout).toMatch(/FAILED +a: mrpipe shake exited with code 1\n[^]*value order.*differs/);
  expect(status).toBe(1);
  expect(existsSync(join(cwd, 'a/expected.tsv'))).toBe(false);
});

describe('a case that hangs', () => {
  const hanging = (expected) =>
    caseOf('a', { cmd: "streaming -input in.txt -mapper 'sleep 60'", 'in.txt': 'a\n', ...expected });

  test('is stopped at the time limit, which is not the failure that it may expect', () => {
    const { status, stdout } = check(hanging({ 'expected-error.txt': 'SIGTERM' }), ['--timeout', '1']);
    expect(stdout).toContain('did not end within 1 s');
    expect(status).toBe(1);
  });

  test('is stopped with the check, and leaves no temporary files', async () => {
    const [cwd, TMPDIR] = [folderWith(hanging({ 'expected.tsv': '' })), folderWith()];
    const child = spawn(process.execPath, [cli, 'check'], { cwd, env: { ...process.env, TMPDIR }, stdio: 'ignore' });
    // The scratch folders of the check and of the case.
    while (readdirSync(TMPDIR).length < 2 && child.exitCode === null) await sleep(50);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
    expect(readdirSync(TMPDIR)).toEqual([]);
  });
});

test('a case in format 1 still runs, and takes more arguments', () => {
  const folder = join(root, 'test/fixtures/format-1/golden-case');
  expect(mrpipe(['check', folder])).toMatchObject({ status: 0, stdout: `ok      ${folder}\n1 passed, 0 failed\n` });
  expect(mrpipe(['check', folder, '--', '--format', 'csv']).stdout).toContain('+rank,ticker');
});

test('--junit replaces its own report, and never another file', () => {
  const { cwd, read } = check({ ...failing('a'), 'other.xml': '<testsuites/>' }, ['--junit', 'report.xml']);
  expect(mrpipe(['check', '--junit', 'report.xml'], { cwd }).status).toBe(0);
  for (const args of [
    ['--junit', 'other.xml'],
    ['gone', '--junit', 'other.xml'],
    ['--junit', 'a'],
  ]) {
    expect(mrpipe(['check', ...args], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('never replaced'),
    });
  }
  expect(read('other.xml')).toBe('<testsuites/>');
});

test('a script in a sandbox runs in a copy of its case, and still reaches what lies beside that', () => {
  const script = '#!/bin/sh\nhadoop fs -put in /x && hadoop fs -get /x got && rm in && cat got\n';
  const files = {
    'run.sh': script,
    ...caseOf('golden/a', { cmd: 'sandbox -- ../../run.sh', in: 'x', 'expected.tsv': 'x' }),
  };
  const { status, cwd } = check(files, ['--shake']);
  expect([status, readdirSync(join(cwd, 'golden/a')).sort()]).toEqual([0, ['cmd', 'expected.tsv', 'in']]);
});
