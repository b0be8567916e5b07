import { shell } from '../support/run.ts';
import { countingReducer, scriptFrom } from '../support/scripts.ts';

const env = { LC_ALL: 'C' };
const mapperThat = (body) =>
  scriptFrom(`mapper({ job, reads: 'text', writes: 'line', map(line, { emit }) { ${body} } });`);

test.each([
  ['exits with 0', "if (line === 'b') process.exit(0); emit(line, 1);", 'exited before it had finished'],
  ['exits with 3', 'process.exit(3);', ''],
  ['throws before it has written', "throw new Error('no good');", 'no good'],
  ['emits from a timer', 'setTimeout(() => emit(line, 1), 1);', 'after it had finished'],
])('a typed pipe has no result when its mapper %s', (_, body, message) => {
  const run = shell(`printf 'a\\nb\\n' | node ${mapperThat(body)} | sort | node ${countingReducer()}`, { env });
  expect(run).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
  expect(run.stderr).toContain('an earlier script in this pipe failed');
});

test.each([
  ['never settles', 'await new Promise(() => {});', 'a promise that nothing is left to settle'],
  [
    'catches the error of a late row',
    "new Promise(setImmediate).then(() => result({ word: 'a', count: 1 })).catch(() => {});",
    'after it had finished',
  ],
  ['exits with 0', 'process.exit(0);', 'exited before it had finished'],
  ['writes after it has returned', "setTimeout(() => result({ word: 'a', count: 1 }), 1);", 'after it had finished'],
])('a reducer that %s fails', (_, body, message) => {
  const script = scriptFrom(
    `reducer({ job, reads: 'words', writes: 'result', async reduce(_, { result }) { ${body} } });`,
  );
  expect(shell(`echo a | node ${script}`, { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
