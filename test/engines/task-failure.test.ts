import { describeTaskFailure } from '../../lib/engines/task-failure.ts';

const task = { step: 'sums', task: 'map task 2', stderr: '' };

test('gives the place and the record, where they are known', () => {
  expect(describeTaskFailure({ ...task, exitCode: 3, input: { file: 'a.csv', start: 40 }, record: 7 })).toBe(
    'map task 2 of step sums failed: it ended with exit code 3.\n  input: a.csv, from offset 40\n  record: 7',
  );
});

test('keeps the start and the end of a long log', () => {
  const stderr = Array.from({ length: 500 }, (_, i) => `line ${i}\n`).join('');
  expect(describeTaskFailure({ ...task, signal: 'SIGKILL', stderr })).toMatch(
    /killed by SIGKILL[^]*line 4\n +\[\.\.\.\]\n +line 475[^]*line 499\n\n.*memory/,
  );
});
