import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Failure } from '../lib/base/errors.ts';
import { quoteOnOneLine } from '../lib/base/shell.ts';
import { DEBUG_ADVICE, SANDBOX_DEBUG_ADVICE } from '../lib/check/debug/advice.ts';
import { CONVERSION_STEP, TaskFailed } from '../lib/engines/task-failure.ts';
import type { Request } from '../lib/launch/request.ts';
import { readSettings, type Settings, SETTINGS_FILE } from '../lib/sandbox/settings.ts';
import { isRemote } from '../lib/storage/storage.ts';

/** Ends the report of a failed task with the `--redo` and `debug` commands for the user's own `words`. Other errors pass as they are. */
export function withDebugAdvice(
  error: unknown,
  words: string[],
  request?: Pick<Request, 'engine' | 'inputs' | 'checkpoint'>,
): unknown {
  if (!(error instanceof TaskFailed)) return error;
  const sandbox = request?.engine === 'hadoop' ? enclosingSandbox() : undefined;
  // That sandbox has searched the task already, and shows what it found.
  const debugging = sandbox?.debug ? [] : [sandbox ? SANDBOX_DEBUG_ADVICE : adviceFor(words, request?.inputs ?? [])];
  const advice = [...redoAdvice(error.step, words, request?.checkpoint), ...debugging];
  return new Failure([error.message, ...advice].join('\n'), error.exitCode);
}

/** How to go on from a checkpoint after a mend. The conversion of an input is no step of the job's. */
function redoAdvice(step: string, words: string[], checkpoint: Request['checkpoint']): string[] {
  if (checkpoint?.folder === undefined || !checkpoint.canRedo || step === CONVERSION_STEP) return [];
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const others = words
    .slice(0, end)
    .filter((word, index) => !/^--redo(=|$)/.test(word) && words[index - 1] !== '--redo');
  const command = quoteOnOneLine(['mrpipe', ...others, '--redo', step, ...words.slice(end)]);
  return [`The same command goes on from this step. After an edit that concerns no earlier one, run: ${command}`];
}

function enclosingSandbox(): Settings | undefined {
  const home = process.env.HADOOP_HOME;
  return home && existsSync(join(home, SETTINGS_FILE)) ? readSettings(home) : undefined;
}

function adviceFor(words: string[], inputs: Request['inputs']): string {
  const remote = inputs.map(({ pattern }) => pattern).filter(isRemote);
  const fetched = (word: string): string => {
    const pattern = remote.find((each) => word === each || word.endsWith(`=${each}`));
    return pattern === undefined ? word : word.slice(0, -pattern.length) + posix.basename(pattern);
  };
  const first = [
    ...(remote.length > 0
      ? [`fetch the input first (${quoteOnOneLine(['hadoop', 'fs', '-get', ...remote, '.'])})`]
      : []),
    ...(inputs.some(({ open, pattern }) => open ?? pattern.startsWith('/dev/fd/')) ? ['pipe the same input in'] : []),
  ];
  const lead = first.length > 0 ? `, ${first.join(', ')}, and run` : '';
  return `${DEBUG_ADVICE}${lead}: ${quoteOnOneLine(['mrpipe', 'debug', ...words.map(fetched)])}`;
}
