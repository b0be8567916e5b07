import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { runChild } from '../../lib/process/child.ts';
import { startBound, boundToStdin } from '../../lib/process/stdin-bound.ts';

async function outcomeOf({ stdout, stderr, ended }) {
  return Promise.all([text(stdout), text(stderr), ended]);
}

test('a command keeps its words, its output and its exit status', async () => {
  const words = ['sh', '-c', 'printf %s "$1"; echo oh >&2; exit $2', 'sh', `a "b" $c`];
  expect(await outcomeOf(startBound(boundToStdin([...words, '0'])))).toEqual([`a "b" $c`, 'oh\n', true]);
  expect(await outcomeOf(startBound(boundToStdin([...words, '3'])))).toEqual([`a "b" $c`, 'oh\n', false]);
});

test('an abort ends the command and its children, which hold its stdout', async () => {
  const controller = new AbortController();
  const command = startBound(boundToStdin(['sh', '-c', 'sleep 999 & echo started; wait']), controller);
  await once(command.stdout, 'readable');
  controller.abort();
  expect(await outcomeOf(command)).toEqual(['started\n', expect.any(String), false]);
});

test('what a child leaves running ends with it', async () => {
  const { signal } = new AbortController();
  expect(await runChild(['sh', '-c', 'sleep 999 & exit 3'], { signal }, ({ stdout }) => text(stdout))).toEqual({
    exitCode: 3,
  });
});

test.each([
  ['SIGTERM', '', 600_000],
  ['SIGKILL', 'trap "" TERM;', 1],
  ['SIGKILL', '', undefined],
])('a child that is stopped ends by %s after "%s" with a grace of %s ms', async (killer, trap, graceMs) => {
  const options = { signal: new AbortController().signal, graceMs };
  const stopOnceStarted = ({ stdout }, stop) => once(stdout, 'data').then(stop);
  expect(await runChild(['sh', '-c', `${trap} echo; exec sleep 999`], options, stopOnceStarted)).toEqual({
    signal: killer,
  });
});
