import { mrpipe, root } from '../support/run.ts';
import { env } from './support.ts';

test.each([
  ['on the local engine, and shaken', ['--shake'], '5 passed'],
  ['in a pipe', ['--', '--engine', 'pipe'], '4 passed'],
])('the examples pass %s', (_, args, passed) => {
  const { status, stdout } = mrpipe(['check', 'examples', ...args], { cwd: root, env });
  expect(stdout).toContain(`\n${passed}, 0 failed\n`);
  expect(status).toBe(0);
});
