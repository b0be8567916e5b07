import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, mrpipe, shell } from '../support/run.ts';

const env = { XDG_CACHE_HOME: folderWith() };

/** A folder with words.ts, whose chain starts on line 4, and in.txt. */
const project = (chain, text, header = '', more = {}) =>
  folderWith({
    'words.ts': `import { count, job, lines, option, sum } from 'mrpipe';
export default job({ inputs: { text: lines }, ${header} }, ({ text }, options) =>
  text
    ${chain});`,
    'in.txt': text,
    ...more,
  });
const run = (cwd, ...flags) => mrpipe(['run', './words.ts', 'in.txt', ...flags], { cwd, env });
const SPREAD = ['--reducers', '3', '--split-size', '16'];
const COUNT = ".map((word) => ({ word })).groupBy('word').aggregate({ n: count() })";

test.each(['local', 'pipe'])("a throw names the job's line, the verb and the row, on the %s engine", (engine) => {
  const cwd = project(`.filter(Boolean)\n    .map((line) => JSON.parse(line))`, '1\n\nnot JSON\n');
  const { status, stdout, stderr } = run(cwd, '--engine', engine);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/words\.ts:5:\d+: map\(\) threw SyntaxError[^]*row: 'not JSON' \(in\.txt, line 3\)/);
  expect(stderr).not.toMatch(/node:|\.cjs:\d/);
});

test('a task that builds another chain than the launcher did fails the run', () => {
  const cwd = project(`${COUNT}.sortBy('n').limit(process.pid)`, 'a\n');
  expect(run(cwd)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('built a different chain') });
});

test('columns follow the values, and the manifest has the name, the counters and the rejects', () => {
  const chain = `.map((line, { count, reject }) => {
      count('seen');
      return line === 'x' ? reject('no number') : { n: +line, part: line / 1e7, odd: line % 2 > 0, list: [line], none: '' };
    }).sortBy('-n')`;
  const cwd = project(chain, '1\nx\n2\n');
  expect(run(cwd, '--output', 'out', '--max-rejects', '1', '--format', 'jsonl').stdout).toBe(
    '{"n":2,"part":0.0000002,"odd":false,"list":["2"],"none":""}\n{"n":1,"part":0.0000001,"odd":true,"list":["1"],"none":""}\n',
  );
  expect(JSON.parse(readFileSync(join(cwd, 'out/_manifest.json'), 'utf8'))).toMatchObject({
    job: 'words',
    counters: { job: { seen: 3 }, rows: { text: { read: 3, rejected: 1 } } },
    rejects: [{ file: 'in.txt', line: 2, reason: 'no number', text: 'x' }],
  });
});

test.each([
  [
    'a map that hides the key',
    `.map((n) => ({ n: +n })).groupBy('n').aggregate({}).map(({ n }) => ({ half: n / 2 }))`,
    '',
    '10\n9\n100\n8\n',
    '4\n4.5\n5\n50\n',
  ],
  [
    'a sort by a rounded column',
    `.map((line) => ({ v: +line, t: 'zyxw'[line.at(-1) % 4] })).sortBy('v', 't')`,
    "columns: { v: { type: 'decimal', decimals: 1 } }",
    '1.02\n1.01\n1.03\n1.00\n',
    '1.0\tz\n1.0\ty\n1.0\tx\n1.0\tw\n',
  ],
  [
    'keys of several types',
    `.map((line) => ({ k: JSON.parse(line) })).groupBy('k').aggregate({ n: count() })`,
    '',
    '10\n9\n""\n"1"\nnull\nnull\n',
    '\t2\n9\t1\n10\t1\n\t1\n1\t1\n',
  ],
  [
    'rows with different fields',
    '.map((line) => JSON.parse(line))',
    '',
    '{"b":1}\n{"a":2,"b":3}\n{"b":5,"a":4}\n',
    '\t1\n2\t3\n4\t5\n',
  ],
  ['a count of nothing', `.filter(() => false)${COUNT}.groupBy().aggregate({ n: count() })`, '', 'a\n', '0\n'],
])('%s gives the same bytes however it runs', (_, chain, header, text, expected) => {
  const cwd = project(chain, text, header);
  for (const flags of [[], SPREAD]) expect(run(cwd, ...flags)).toMatchObject({ status: 0, stdout: expected });
});

test('tiny splits do not multiply the tasks of later steps', () => {
  const chain = `${COUNT}.concat(text.map((word) => ({ word, n: 0 })))
    .map((row, { count }) => (count('tasks', globalThis.isCounted ? 0 : 1), (globalThis.isCounted = true), row))`;
  const cwd = project(chain, 'a\nb\nc\n');
  expect(run(cwd, '--split-size', '2', '--output', 'out').status).toBe(0);
  expect(JSON.parse(readFileSync(join(cwd, 'out/_manifest.json'), 'utf8')).counters.job.tasks).toBeLessThanOrEqual(4);
});

test('built scripts carry their options and the files of a pipe, and run in an empty folder', () => {
  const chain = `.pipe('./bin/upper', { files: ['bin'] })${COUNT}.sortBy('-n').limit(options.top)`;
  const cwd = project(chain, 'a\nb\nb\nc\nc\nc\n', "options: { top: option.integer('rows', { default: 9 }) }", {
    'bin/upper': '#!/bin/sh\ntr a-z A-Z\n',
  });
  const built = folderWith();
  mrpipe(['build', './words.ts', '--top', '2', '--output', built], { cwd, env });
  expect(readdirSync(built)).toEqual(['1-mapper.cjs', '1-reducer.cjs', '2-reducer.cjs']);
  const piped = shell(`./1-mapper.cjs < ${cwd}/in.txt | sort | ./1-reducer.cjs | sort | ./2-reducer.cjs`, {
    cwd: built,
  });
  expect(piped.stdout).toBe('C\t3\nB\t2\n');
});

test('build replaces its own scripts, and no other file', () => {
  const cwd = project(COUNT, '', '', { 'theirs/1-reducer.cjs': 'mine' });
  const build = (output) => mrpipe(['build', './words.ts', '--output', output], { cwd, env }).status;
  expect([build('ours'), build('ours'), build('theirs')]).toEqual([0, 0, 1]);
  expect(readdirSync(join(cwd, 'theirs'))).toEqual(['1-reducer.cjs']);
  expect(readFileSync(join(cwd, 'theirs/1-reducer.cjs'), 'utf8')).toBe('mine');
});

test('a new chain passes its golden case and its unit test at once', () => {
  const cwd = folderWith();
  const suggested = mrpipe(['new', 'mine', '--chain'], { cwd }).stdout.match(/^ {2}.*/gm);
  const script = `set -e; mrpipe() { "$NODE" "$CLI" "$@"; }\n${suggested.join('\n')}`;
  const { status, stdout } = shell(script, { cwd, env: { ...env, NODE: process.execPath, CLI: cli } });
  expect(stdout).toMatch(/^Accra\t2\t71\.25\n[^]*\n1 passed, 0 failed\n[^]* pass 1\n/);
  expect(status).toBe(0);
});
