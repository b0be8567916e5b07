import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Failure } from '../../base/errors.ts';
import { quoteCommand, quoteWord } from '../../base/shell.ts';
import type { Run } from '../engine.ts';
import { cpuMarkOfGroup } from '../../process/watchdog.ts';
import { describeTaskFailure } from '../task-failure.ts';
import { PipeLog } from './log.ts';
import { partOf, type Pipeline, type Stage } from './pipeline.ts';
import { feedOf } from './print.ts';

const TICK_MS = 250;
// A pipe that fails sooner than this has its log shown once, in the report of its failure.
const ECHO_DELAY_MS = 1500;

// A POSIX shell reports only the last stage of a pipe, so each reports for itself, on descriptor 3. Descriptor 4 closes
// when the launcher ends, even by SIGKILL, and the whole process group goes with it.
const PRELUDE = `stage() { role=$1; shift; "$@" 3>&- 4>&- || echo "$role $?" >&3; }
{ read -r _ <&4; kill -s KILL 0; } >/dev/null 2>&1 3>&- &
`;

/** Runs a pipeline in a real shell, and fails if any stage does. */
export async function execute(
  pipeline: Pipeline,
  run: Run,
  { timeoutMs, fraction }: { timeoutMs: number; fraction: number },
): Promise<void> {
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
  const log = new PipeLog();
  const started = Date.now();
  const isStuck = stuckTest(shell.pid ?? 0, timeoutMs);
  let timedOut = false;
  const ticking = setInterval(() => {
    if (Date.now() - started > ECHO_DELAY_MS) log.show(run.progress);
    run.progress.update(`${step.name} ${log.status}`, fraction);
    if ((timedOut ||= isStuck())) stop();
  }, TICK_MS);
  const [[code, signal], reports] = await Promise.all([
    once(shell, 'exit') as Promise<[number | null, string | null]>,
    text(shell.stdio[3] as Readable),
    log.read(shell.stderr as Readable),
  ]).finally(() => clearInterval(ticking));
  run.signal.removeEventListener('abort', stop);
  run.signal.throwIfAborted();
  if (timedOut) {
    const cause = `it timed out after ${timeoutMs / 1000} s in which no stage did anything`;
    const advice = 'If it was only waiting, raise -D mapreduce.task.timeout=MILLISECONDS.';
    throw new Failure(describeTaskFailure({ step: step.name, task: 'the pipe', cause, advice, stderr: log.tail }));
  }

  const failures = [...reports.matchAll(/(\S+) (\d+)/g)].map(([, role, status]) => ({
    role,
    ...endOf(Number(status)),
  }));
  // A stage that was cut off by the next one's death is not the cause.
  const cause = failures.find((failure) => failure.signal !== 'SIGPIPE') ?? failures.at(0);
  if (!cause && code === 0) return log.showRest(run.progress);
  const { role, ...end } = cause ?? { role: 'shell', exitCode: code ?? undefined, signal: signal ?? undefined };
  throw new Failure(describeTaskFailure({ step: step.name, task: `the pipe's ${role}`, ...end, stderr: log.tail }));
}

/** To be called at every tick. It counts ticks, so time in which the machine slept is no fault of the pipe. */
function stuckTest(group: number, timeoutMs: number): () => boolean {
  let [ticks, mark]: [number, string | undefined] = [0, undefined];
  return () => {
    if (timeoutMs <= 0 || ++ticks * TICK_MS < timeoutMs) return false;
    const before = mark;
    [ticks, mark] = [0, cpuMarkOfGroup(group)];
    return mark !== undefined && mark === before;
  };
}

function print({ role, env, command }: Stage): string {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)} `);
  return `${variables.join('')}stage ${role} ${quoteCommand(command)}`;
}

function endOf(status: number): { exitCode?: number; signal?: string } {
  const signal = Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0];
  return signal ? { signal } : { exitCode: status };
}
