import { mrpipe, root } from '../../support/run.ts';
import { ON_HADOOP } from './hadoop.ts';

test('every golden case passes', () => {
  const { status, stdout, stderr } = mrpipe(['check', 'test/golden', '--parallel', '2', '--', ...ON_HADOOP], {
    cwd: root,
  });
  expect(stdout + stderr).toMatch(/[1-9]\d* passed, 0 failed/);
  expect(status).toBe(0);
});
