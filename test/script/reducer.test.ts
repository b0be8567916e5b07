import { execute, shell } from '../support/run.ts';
import { countingReducer, scriptFrom } from '../support/scripts.ts';

const counter = countingReducer();
const reduce = (input, env = {}, script = counter) =>
  execute('node', [script], { input, env: { LC_ALL: 'C', ...env } });

test.each([
  ['the last group', 'a\t1\nb\t1\nb\t2\n', 'a\t1\nb\t3\n'],
  ['empty input', '', ''],
  ['no final newline', 'a\t1\na\t4', 'a\t5\n'],
  ['a key that starts the next', 'a\t1\nab\t1\n', 'a\t1\nab\t1\n'],
  ['an empty key', '\t1\n\t1\na\t1\n', '\t2\na\t1\n'],
  ["an object's own names as keys", '__proto__\t1\n__proto__\t1\nconstructor\t1\n', '__proto__\t2\nconstructor\t1\n'],
  ["byte order, which is not JavaScript's", '～\t1\n😀\t1\n', '～\t1\n😀\t1\n'],
])('groups: %s', (_name, input, output) => {
  expect(reduce(input)).toMatchObject({ status: 0, stdout: output });
});

test('a character cut across chunks stays whole', () => {
  const { stdout } = shell(
    `{ printf '\\360\\237'; sleep 0.5; printf '\\230\\200\\t1\\n'; } | LC_ALL=C node ${counter}`,
  );
  expect(stdout).toBe('😀\t1\n');
});

test('groups nest, and what is left unread is skipped', () => {
  const nested = scriptFrom(`reducer({ job, reads: 'a, b, value', writes: 'outer key, first values',
    reduce(records, { emit }) {
      for (const outer of records.groups()) {
        if (outer.key[0] === 'skipped') continue;
        emit(outer.key, Array.from(outer.groups(), (inner) => inner.key + '=' + inner.values().next().value).join());
      }
    },
  });`);
  const input = 'p\tx\t1\np\tx\t2\np\ty\ta\u2028b\nq\ty\t4\nskipped\ty\t5\nt\ty\t6\n';
  expect(reduce(input, {}, nested).stdout).toBe('p\tx=1,y=a\u2028b\nq\ty=4\nt\ty=6\n');
  expect(reduce('p\ty\t1\np\tx\t1\n', {}, nested).stderr).toContain('not sorted: line 2');
});

test('a group cannot be read twice', () => {
  const twice = scriptFrom(`reducer({ job, reads: 'a', writes: 'nothing', reduce(records) {
    for (const group of records.groups()) [...group.values(), ...group.values()];
  } });`);
  expect(reduce('a\t1\n', {}, twice)).toMatchObject({ status: 1, stderr: expect.stringContaining('has been read') });
});

test('a reducer that stops early still drains its input', () => {
  const first = scriptFrom(`reducer({ job, reads: 'a', writes: 'a', reduce(records, { emit }) {
    emit(records.groups().next().value.key);
  } });`);
  const feed = `awk 'BEGIN { for (i = 0; i < 200000; i++) print "a\\t1" }' && echo fed >&2`;
  expect(shell(`{ ${feed}; } | LC_ALL=C node ${first}`)).toMatchObject({ stdout: 'a\t\n', stderr: 'fed\n' });
});

test('one key with 10 million values passes in a 64 MB heap', () => {
  const feed = `awk 'BEGIN { for (i = 0; i < 10000000; i++) print "key\\t1" }'`;
  expect(shell(`${feed} | LC_ALL=C node --max-old-space-size=64 ${counter}`).stdout).toBe('key\t10000000\n');
});

describe('keys interleaved as an en_US.UTF-8 sort leaves them', () => {
  const interleaved = 'a\t1\nA\t2\na\t3\nA\t4\nb\t5\n';

  test('give the right result under that locale', () => {
    expect(reduce(interleaved, { LC_ALL: '', LANG: 'en_US.UTF-8' }).stdout).toBe('A\t6\na\t4\nb\t5\n');
  });

  test.each([
    ['LC_ALL=C', { LANG: 'en_US.UTF-8' }],
    ['an engine', { LC_ALL: 'en_US.UTF-8', mapreduce_task_id: 'task_1_0001_r_000000' }],
  ])('are refused with their line under %s', (_name, env) => {
    const { status, stdout, stderr } = reduce(interleaved, env);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toContain('line 2 has the key "A", after "a"');
    expect(stderr).not.toContain('    at ');
  });
});

test("result rows against the job's order are refused", () => {
  const backwards = scriptFrom(`reducer({ job, reads: 'a', writes: 'result', reduce(records, { result }) {
    result({ word: 'b', count: 1 });
    result({ word: 'a', count: 1 });
  } });`);
  expect(reduce('a\t1\n', {}, backwards)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('ranking'),
  });
});
