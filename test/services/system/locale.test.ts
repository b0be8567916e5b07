import { shell } from '../../support/run.ts';
import { countingMapper, countingReducer } from '../../support/scripts.ts';

const env = { LC_ALL: '', LANG: 'en_US.UTF-8' };

test('en_US.UTF-8 is installed, and its sort interleaves keys (if not, see .ci/run)', () => {
  expect(shell('sort', { input: 'a\t1\nA\t2\na\t3\n', env }).stdout).toBe('a\t1\nA\t2\na\t3\n');
});

test('the pipe as people type it is right under that locale', () => {
  const input = 'b\nB\na b\nab\nA\na\nb\n';
  expect(shell(`node ${countingMapper()} | sort | node ${countingReducer()}`, { input, env }).stdout).toBe(
    'A\t1\nB\t1\na\t1\na b\t1\nab\t1\nb\t2\n',
  );
  expect(shell(`sort | node ${countingReducer()}`, { input: 'a\t1\nA\t2\na\t3\n', env }).stdout).toBe('A\t2\na\t4\n');
});
