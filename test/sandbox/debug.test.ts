import { join } from 'node:path';
import { pathWithMrpipe } from '../support/manual.ts';
import { execute, mrpipe } from '../support/run.ts';
import { runBeside, sales } from '../check/debug/support.ts';

const JOB = 'mapred streaming -files sales.awk -mapper "awk -f sales.awk"';

test('each failed job is searched, and its run.sh outlasts the sandbox and the files that it shipped', () => {
  const script = [
    'hadoop fs -put a b .',
    `${JOB} -input a -output first 2>log`,
    `${JOB} -input b -output second`,
    'rm sales.awk; exit 7',
  ].join('\n');
  const files = { a: sales(30, { 12: 'pier,x' }), b: sales(30, { 25: 'quay,y' }) };
  const { status, stdout, stderr, cwd, read } = runBeside(files, [
    'sandbox',
    '--debug',
    'found',
    '--',
    'sh',
    '-c',
    script,
  ]);
  expect([status, stdout, read('found/input'), read('found/2/input')]).toEqual([7, '', 'pier,x\n', 'quay,y\n']);
  expect(stderr.match(/[ab]:\d+: \w+,\w$/gm)).toEqual(['b:25: quay,y', 'a:12: pier,x']);
  expect(execute(join(cwd, 'found/run.sh'), [])).toMatchObject({ status: 3, stderr: 'line 1 has the amount x\n' });
  expect(execute(join(cwd, 'found/run.sh'), ['sh', '-c', 'hadoop fs -ls -C /']).stdout).toBe('/user\n');
  expect(mrpipe(['sandbox', '--debug', 'found', '--', 'true'], { cwd }).status).toBe(0);
});

test("in local mode run.sh has the script's variables, and the user's own are not written down", () => {
  const script = `LABEL=may mapred streaming -input in -output out -mapper "sh -c 'echo \\$LABEL; cat in; ! grep b'"`;
  const args = ['sandbox', '--local', '--debug', 'found', '--', 'sh', '-c', script];
  const { cwd, read } = runBeside({ in: 'a\nb\n' }, args, { PASSWORD: 'swordfish' });
  expect(read('found/task.json')).not.toContain('swordfish');
  expect(execute(join(cwd, 'found/run.sh'), [])).toMatchObject({ status: 1, stdout: 'may\na\nb\nb\n' });
});

test('without --debug, the report names it', () => {
  const args = ['sandbox', '--local', '--', 'sh', '-c', `${JOB} -input in -output out`];
  expect(runBeside({ in: 'a,x\n' }, args).stderr).toMatch(/the sandbox with --debug DIR\.\n.*failed with state FAILED/);
});

test("a rehearsal's report does not hold the sandbox's", () => {
  const args = ['sandbox', '--', 'mrpipe', 'run', './rates.ts', 'in', '--engine', 'hadoop'];
  const { stderr } = runBeside({ in: 'currency,amount\nISK,1\n' }, args, { PATH: pathWithMrpipe() });
  expect(stderr.match(/map task|Its stderr|TypeError|--debug/g)).toEqual([
    'map task',
    'Its stderr',
    'TypeError',
    '--debug',
  ]);
});
