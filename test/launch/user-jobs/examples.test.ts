import { mrpipe, root } from '../../support/run.ts';
import { env } from './support.ts';

// Shaking them takes longer, so test/services/install does that.
test.each([
  ['on the local engine', [], '11 passed'],
  ['in a pipe', ['--', '--engine', 'pipe'], '9 passed'],
])('the examples pass %s', (_, args, passed) => {
  const { status, stdout } = mrpipe(['check', 'examples', 'test/fixtures/hand-written', ...args], { cwd: root, env });
  expect(stdout).toContain(`\n${passed}, 0 failed\n`);
  expect(status).toBe(0);
});
