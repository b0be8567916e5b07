import { shellWords } from '../../lib/check/golden-case.ts';
import { stream } from './support.ts';

const ONCE = 'mapreduce.reduce.maxattempts=1';
const reducing = (input, program, more = {}) => ({
  files: { in: input },
  set: [ONCE],
  reducer: `awk -F '\t' '${program}'`,
  ...more,
});

/** The job, with the options that its advice names. */
async function followed(job) {
  const { status, said } = await stream(job);
  const advice = said.split('\n').at(-1);
  const set = [...advice.matchAll(/-D ('[^']*'|\S+)/g)].map(([, word]) => shellWords(word, 'advice')[0]);
  expect(status).toBe(1);
  return { ...job, set: [ONCE, ...set], partitioner: /-partitioner (\S+)\./.exec(advice)?.[1] ?? null };
}

test.each([
  ['a\t1\n', 3, 'had no input, as no key went to it'],
  ['', 1, 'had no input, as the mappers sent no records'],
])('a reducer that fails on no input is told so: %j', async (input, numReduceTasks, advice) => {
  expect((await stream(reducing(input, 'END { exit !NR }', { numReduceTasks }))).said).toContain(advice);
});

test.each([',', ' ', '|'])('a mapper that prints %j for a tab is told of the separator', async (mark) => {
  const job = await followed(reducing(`a${mark}1\n`, '!$2 { exit 1 } { print }'));
  expect((await stream(job)).parts).toEqual(['a\t1\n']);
});

test.each([1, 3])(
  'a join that needs sorted values passes on %i reducers once it follows the advice',
  async (numReduceTasks) => {
    const input = [...'abcd'].map((key) => `${key}\t0\tname\n${key}\t1\tsale\n`).join('');
    const join = '!$2 { names[$1] = $3; next } !names[$1] { exit 1 } { print $1 FS names[$1] }';
    const { parts } = await stream(await followed(reducing(input, join, { numReduceTasks })));
    expect(parts.join('').match(/\tname\n/g)).toHaveLength(4);
  },
);

test.each([
  ['has its values in order', reducing('a\t1\na\t1\nb\t0\n', 'END { exit 1 }')],
  ['does not compile', reducing('', '', { reducer: `sh -c 'echo SyntaxError >&2; exit 1'` })],
])('a reducer that %s is not told of its input', async (_, job) => {
  expect((await stream(job)).said).toMatch(/(exit code 1\.|SyntaxError)$/);
});
