import { copyFileSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { toVariables } from '../../lib/protocol/option-variables.ts';
import { execute, folderWith, root, shell } from '../support/run.ts';
import { countingMapper, countingReducer, scriptFrom } from '../support/scripts.ts';

const [mapper, reducer] = [countingMapper(), countingReducer()];
const numbered = (count) => `awk 'BEGIN { for (i = 1000000; i < 1000000 + ${count}; i++) print i "\\t1" }'`;
const env = { LC_ALL: 'C' };

describe.each([
  ['mapper', mapper],
  ['reducer', reducer],
])('a %s', (_kind, script) => {
  test('loses nothing to a slow reader', () => {
    const { stdout } = shell(`${numbered(100_000)} | node ${script} | { sleep 1; wc -l; }`, { env });
    expect(Number(stdout)).toBe(100_000);
  });

  test('ends quietly when head has had enough', () => {
    const { stdout, stderr } = shell(
      `${numbered(500_000)} 2>/dev/null | { node ${script}; echo "exit $?" >&2; } | head -1`,
      { env },
    );
    expect(stdout).toMatch(/^1000000.*\n$/);
    expect(stderr).toBe('exit 0\n');
  });

  test('fails loudly when its output cannot be written', () => {
    // /dev/full is a full disk on Linux. Elsewhere a descriptor opened for reading stands in.
    const [full, reason] =
      process.platform === 'linux' ? [openSync('/dev/full', 'w'), 'disk is full'] : [openSync(script, 'r'), 'EBADF'];
    const { status, stderr } = execute('node', [script], { input: 'a\t1\n', stdio: ['pipe', full, 'pipe'], env });
    expect(status).toBe(1);
    expect(stderr).toContain(reason);
    expect(stderr).not.toContain('    at ');
  });

  test('neither fails nor spins on a non-blocking stdin', () => {
    // Touching process.stdin makes the pipe non-blocking. The attempts to read it are counted, not timed.
    const folder = folderWith({
      'preload.cjs': `process.stdin.pause();
        const fs = require('fs'), { readSync } = fs;
        let refused = 0;
        fs.readSync = (...args) => { try { return readSync(...args); } catch (error) { refused++; throw error; } };
        process.on('exit', () => fs.writeSync(2, 'refused ' + refused));
        fs.writeFileSync('ready', '');`,
    });
    const feed = `{ until [ -e ready ]; do sleep 0.1; done; sleep 1.5; printf 'a\\t1\\n'; }`;
    const { status, stdout, stderr } = shell(`${feed} | node -r ./preload.cjs ${script}`, { cwd: folder, env });
    expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringMatching(/^a.*1\n$/) });
    const refused = Number(/refused (\d+)/.exec(stderr)[1]);
    expect(refused).toBeGreaterThan(0);
    expect(refused).toBeLessThan(2000);
  });
});

test("console.log in a job's code goes to stderr", () => {
  const chatty = scriptFrom(`console.log('loading');
    mapper({ job, reads: 'text', writes: 'line', map(line, { emit }) { console.log('saw', line); process.stdout.write('raw\\n'); emit(line); } });`);
  const { stdout, stderr } = execute('node', [chatty], { input: 'a\n' });
  expect(stdout).toBe('a\t\n');
  expect(stderr).toContain('loading\nsaw a\nraw\n');
});

describe('options', () => {
  const count = (args, variables) =>
    execute('node', [reducer, ...args], { input: 'a\t1\nb\t2\nc\t3\n', env: { ...env, ...variables } });

  test.each([
    ['a flag', ['--min-count', '3'], {}],
    ['-cmdenv', [], { MRPIPE_MIN_COUNT: '3' }],
    ['-D mrpipe.min-count', [], { mrpipe_min_count: '3' }],
    ['a flag before the environment', ['--min-count=3'], { MRPIPE_MIN_COUNT: '2' }],
  ])('come from %s', (_name, args, variables) => {
    expect(count(args, variables).stdout).toBe('c\t3\n');
  });

  test.each([
    [['--min-cuont', '3'], 'Did you mean --min-count?'],
    [['--min-count', '0'], 'takes a whole number from 1, not "0"'],
    [['--min-count'], 'needs a value'],
    [['--label', 'x'], 'no option --label'],
  ])('%s is bad usage', (args, message) => {
    expect(count(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test.each(['', 'a b ${c} "d" \'é\''])('the text %j travels with no space or quote', (label) => {
    const echo = scriptFrom(
      `mapper({ job, reads: 'text', writes: 'label', takes: ['label'], map: (_, { emit, options }) => emit(options.label) });`,
    );
    const variables = toVariables({ label });
    expect(Object.values(variables)).toEqual([expect.stringMatching(/^[\w-]+$/)]);
    expect(execute('node', [echo], { input: 'a\n', env: variables }).stdout).toBe(`${label}\t\n`);
  });
});

describe('counters and status', () => {
  const script = scriptFrom(`mapper({ job, reads: 'text', writes: 'nothing', map(line, { count, status }) {
    count('long, odd lines', 600);
    status('at\\n' + line);
  } });`);
  const stderrUnder = (variables) => execute('node', [script], { input: 'a\nb\n', env: variables }).stderr;

  test("follow Hadoop's protocol in a task", () => {
    const lines = stderrUnder({ mapreduce_task_id: 'task_1' }).split('\n');
    expect(lines).toEqual(
      expect.arrayContaining(['reporter:status:at a', 'reporter:counter:mrpipe,long; odd lines,1200']),
    );
  });

  test('read well without Hadoop', () => {
    expect(stderrUnder({})).toBe(
      'script: at a\nscript: text: 2 rows read, 0 filtered, 0 rejected\nscript: long, odd lines: 1,200\n',
    );
  });
});

test('a busy, silent task reports status', () => {
  const busy = scriptFrom(`import { statSync } from 'node:fs';
    mapper({ job, reads: 'text', writes: 'nothing', map() {
      for (const end = Date.now() + 60_000; statSync('log').size === 0 && Date.now() < end; );
    } });`);
  const variables = { mapreduce_task_id: 'task_1', mapreduce_task_timeout: '500' };
  expect(shell(`echo a | node ${busy} 2>log; head -1 log`, { cwd: folderWith(), env: variables }).stdout).toBe(
    'reporter:status:computing\n',
  );
});

const builtScripts = readdirSync(join(root, 'dist'), { recursive: true }).filter((name) =>
  /^(mappers|reducers)\/.*\.cjs$/.test(name),
);

test.each(builtScripts)('%s runs alone in an empty folder, and describes itself', (name) => {
  const folder = folderWith();
  copyFileSync(join(root, 'dist', name), join(folder, 'script.cjs'));
  const { status, stdout } = execute('./script.cjs', ['--help'], { cwd: folder });
  expect(status).toBe(0);
  expect(stdout).toMatch(/Reads[^]*Writes/);
});

test.each([
  ["mapper({ job, reads: 'text', writes: 'x', map: (line) => JSON.parse(line) });", 'this row of stdin: "b"'],
  [
    "reducer({ job, reads: 'x', writes: 'x', reduce: (records) => Array.from(records.values(), (line) => JSON.parse(line)) });",
    'The last record read: "b"',
  ],
])("a crash in a job's code names the record: %s", (body, place) => {
  expect(execute('node', [scriptFrom(body)], { input: '1\nb\nc\n', env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(place),
  });
});
