import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { startBound, boundToStdin } from '../../lib/process/stdin-bound.ts';

async function outcomeOf({ stdout, stderr, ended }) {
  return Promise.all([text(stdout), text(stderr), ended]);
}

test('a command keeps its words, its output and its verdict', async () => {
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
