import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import split2 from 'split2';
import { Failure } from '../../protocol/errors.ts';
import { quoteCommand, quoteWord } from '../../protocol/shell.ts';
import type { Run } from '../engine.ts';
import { describeTaskFailure } from '../task-failure.ts';
import { partOf, type Pipeline, type Stage } from './pipeline.ts';
import { feedOf } from './print.ts';

const LINES_SHOWN = 200;
const LINES_KEPT = 30;
const LOG_FRAMING = { maxLength: 1 << 16, skipOverflow: true };

// A POSIX shell reports only the last stage of a pipe, so each reports for itself, on descriptor 3. Descriptor 4 closes
// when the launcher ends, even by SIGKILL, and the whole process group goes with it.
const PRELUDE = `stage() { role=$1; shift; "$@" 3>&- 4>&- || echo "$role $?" >&3; }
{ read -r _ <&4; kill -s KILL 0; } >/dev/null 2>&1 3>&- &
`;

/** Runs a pipeline in a real shell, and fails if any stage does. */
export async function execute(pipeline: Pipeline, run: Run, showStatus: (status: string) => void): Promise<void> {
  const { step } = pipeline;
  run.signal.throwIfAborted();
  mkdirSync(step.output);
  const script = join(run.scratch, 'pipeline.sh');
  const stages = [...feedOf(pipeline, print), ...pipeline.rest.map(print)];
  writeFileSync(script, `${PRELUDE}${stages.join(' | ')} > ${quoteWord(partOf(step.output))}\n`);

  const shell = spawn('/bin/sh', [script], {
    cwd: run.scratch,
    env: { PATH: process.env.PATH, TMPDIR: run.scratch },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  const stop = (): void => void shell.stdio[4]?.destroy();
  run.signal.addEventListener('abort', stop);
  shell.once('exit', stop);
  const [[code, signal], log, reports] = await Promise.all([
    once(shell, 'exit') as Promise<[number | null, string | null]>,
    readLog(shell.stderr as Readable, run, showStatus),
    text(shell.stdio[3] as Readable),
  ]);
  run.signal.removeEventListener('abort', stop);
  run.signal.throwIfAborted();

  const failures = [...reports.matchAll(/(\S+) (\d+)/g)].map(([, role, status]) => ({
    role,
    ...endOf(Number(status)),
  }));
  // A stage that was cut off by the next one's death is not the cause.
  const cause = failures.find((failure) => failure.signal !== 'SIGPIPE') ?? failures.at(0);
  if (!cause && code === 0) return;
  const { role, ...end } = cause ?? { role: 'shell', exitCode: code ?? undefined, signal: signal ?? undefined };
  throw new Failure(describeTaskFailure({ step: step.name, task: `the pipe's ${role}`, ...end, stderr: log }));
}

function print({ role, env, command }: Stage): string {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)} `);
  return `${variables.join('')}stage ${role} ${quoteCommand(command)}`;
}

function endOf(status: number): { exitCode?: number; signal?: string } {
  const signal = Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0];
  return signal ? { signal } : { exitCode: status };
}

/** Passes on what the stages log, up to a limit, and returns the end of it. */
async function readLog(stderr: Readable, run: Run, showStatus: (status: string) => void): Promise<string> {
  const kept: string[] = [];
  let count = 0;
  for await (const line of stderr.pipe(split2(LOG_FRAMING)) as AsyncIterable<string>) {
    if (line.startsWith('reporter:status:')) showStatus(line.slice('reporter:status:'.length));
    if (line.startsWith('reporter:')) continue;
    if (++count <= LINES_SHOWN) run.progress.say(line);
    if (kept.push(line) > LINES_KEPT) kept.shift();
  }
  if (count > LINES_SHOWN) run.progress.say(`(${count - LINES_SHOWN} more lines of stderr are not shown)`);
  return kept.join('\n');
}
