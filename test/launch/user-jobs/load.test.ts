import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cli, folderWith, mrpipe, shell } from '../../support/run.ts';
import { env, JOB, mapperOf, projectWith, REDUCER, runIn } from './support.ts';

test("runs that start together share one build, and write nothing in the job's folder", async () => {
  const [cwd, XDG_CACHE_HOME] = [projectWith(), folderWith()];
  const options = { cwd, env: { ...process.env, XDG_CACHE_HOME } };
  const runs = ['./mine', 'mine', './mine/job.ts'].map((job) =>
    promisify(execFile)(process.execPath, [cli, 'run', job, 'in.txt'], options),
  );
  expect((await Promise.all(runs)).map(({ stdout }) => stdout)).toEqual(['a\nb\n', 'a\nb\n', 'a\nb\n']);
  expect(readdirSync(join(cwd, 'mine')).sort()).toEqual(['job.ts', 'mapper.ts', 'reducer.ts']);
  // The definition and the scripts, and for each what it was compiled from.
  expect(readdirSync(join(XDG_CACHE_HOME, 'mrpipe/jobs'))).toHaveLength(4);
});

test('an edit takes effect at once, and what explain printed before it still works', () => {
  const cwd = projectWith();
  const pipeline = mrpipe(['explain', './mine', 'in.txt', '--engine', 'pipe'], { cwd, env }).stdout;
  writeFileSync(join(cwd, 'mine/mapper.ts'), mapperOf('emit(line.toUpperCase());'));
  expect(runIn(cwd).stdout).toBe('A\nB\n');
  expect(shell(pipeline, { cwd }).stdout).toBe('a\nb\n');
});

test('builds that have long been unused are removed', () => {
  const XDG_CACHE_HOME = folderWith();
  const [old, recent] = ['0', '1'].map((digit) => join(XDG_CACHE_HOME, 'mrpipe/jobs', digit.repeat(20)));
  [old, recent].forEach((folder) => mkdirSync(folder, { recursive: true }));
  utimesSync(old, 0, 0);
  expect(mrpipe(['list', './mine'], { cwd: projectWith(), env: { XDG_CACHE_HOME } }).status).toBe(0);
  expect([old, recent].map(existsSync)).toEqual([false, true]);
});

test('a user with no cache to write in can still run a job', () => {
  const cwd = projectWith();
  const homeless = { XDG_CACHE_HOME: join(cwd, 'in.txt'), TMPDIR: folderWith() };
  expect(mrpipe(['run', './mine', 'in.txt'], { cwd, env: homeless }).stdout).toBe('a\nb\n');
});

test("a job may import the user's modules and packages, and what it logs is no part of the result", () => {
  const cwd = projectWith({
    'job.ts': `console.log('defining');\n${JOB.replace('export default', 'export const job =')}`,
    'mapper.ts': `import { loud } from './text/loud';\n${mapperOf('emit(loud(line));').replace('job from', '{ job } from')}`,
    'reducer.ts': REDUCER.replace('job from', '{ job } from'),
    'text/loud.ts': "import mark from 'mark';\nexport const loud = (text: string) => text + mark;",
    'node_modules/mark/index.js': "module.exports = '!';",
  });
  expect(runIn(cwd)).toMatchObject({ stdout: 'a!\nb!\n', stderr: expect.stringContaining('defining') });
});

test.each(['local', 'pipe'])('a stack trace on the %s engine names the TypeScript', (engine) => {
  const cwd = projectWith({
    'mapper.ts': `import { fail } from './é x.ts';\n${mapperOf('fail(line);')}`,
    'é x.ts':
      'type Erased = string;\n\nexport function fail(line: Erased): never {\n  throw new RangeError(line);\n}\n',
  });
  const { status, stderr } = runIn(cwd, '--engine', engine);
  expect(stderr).toMatch(/RangeError: b\n +at fail \(mine\/é x\.ts:4:9\)\n +at \S+ \(mine\/mapper\.ts:8:3\)/);
  expect(status).toBe(1);
});

test.each([
  ['a syntax error', { 'reducer.ts': `${REDUCER}const = 1;` }, 'mine/reducer.ts:6:6'],
  [
    'a name that mrpipe lacks',
    { 'mapper.ts': "import { maper } from 'mrpipe';\nmaper();" },
    'in "mrpipe" for import "maper"',
  ],
  ['a definition that throws', { 'job.ts': `${JOB}throw new Error('no');` }, 'mine/job.ts:10:7'],
  ['no job', { 'job.ts': 'export const x = 1;' }, 'must export one job'],
  ['no order', { 'job.ts': JOB.replace("order: ['line'],", '') }, 'needs `order`'],
  ['an input that is none', { 'job.ts': JOB.replace('text: lines', 'text: {}') }, 'input "text" that is neither'],
  ['an absent script', { 'job.ts': JOB.replace("'reducer'", "'sum'") }, 'there is no mine/sum.ts'],
  ['a script outside the folder', { 'job.ts': JOB.replace("'reducer'", "'../sum'") }, "within the job's folder"],
  [
    'a script that is none',
    { 'mapper.ts': "import { lines } from 'mrpipe';\nconsole.log(lines);" },
    'calls neither mapper()',
  ],
  [
    'a script that imports another',
    { 'reducer.ts': `import './mapper.ts';\n${REDUCER}` },
    'reducer.ts imports mapper.ts',
  ],
  ['a definition that imports a script', { 'job.ts': `import './mapper.ts';\n${JOB}` }, 'must not call mapper()'],
])('%s is refused', (_, files, message) => {
  const { status, stdout, stderr } = runIn(projectWith(files));
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/node:internal|dist\/dispatch/);
  expect([status, stdout]).toEqual([1, '']);
});

test("a job's own names hide none of the library's globals", () => {
  const own = "const Buffer = 'B', Map = 'M', process = 'p', mrpipeExport = 'e';\n";
  const cwd = projectWith({ 'mapper.ts': own + mapperOf('emit(line + Buffer + Map + process + mrpipeExport);') });
  expect(runIn(cwd).stdout).toBe('aBMpe\nbBMpe\n');
});
