import { mrpipe, root } from './support/run.ts';

test('the golden cases of the twelve analyses pass', () => {
  const { status, stdout } = mrpipe(['check', 'test/golden'], { cwd: root });
  expect(stdout).toMatch(/^\d+ passed, 0 failed$/m);
  expect(status).toBe(0);
});
