import type { ChildProcess, StdioOptions } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { counted } from '../../base/numbers.ts';
import { quoteCommand, quoteWord } from '../../base/shell.ts';
import { exitFromStatus, runChild } from '../../process/child.ts';
import { inheritedVariables } from '../../process/environment.ts';
import { ECHO_DELAY_MS, keepEnds, linesOf } from '../../process/log.ts';
import { cpuMarkOfGroup, TICK_MS, Watchdog } from '../../process/watchdog.ts';
import { readReceipts } from '../../protocol/receipts.ts';
import type { Receipt } from '../../protocol/shuffle.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import type { Progress, Run } from '../engine.ts';
import { TaskFailed } from '../task-failure.ts';
import { partOf, type Pipeline, type Stage } from './pipeline.ts';

const LINES_SHOWN = 200;
const LINES_REPORTED = 30;
const LONGEST_LINE = 64 << 10;
const STATUS = 'reporter:status:';

// A POSIX shell gives only the last stage's exit code, so each stage writes its own to descriptor 3.
const PRELUDE = 'stage() { role=$1; shift; "$@" 3>&- || echo "$role $?" >&3; }\n';

/** Runs a pipeline in a real shell, and fails if any stage does. Returns the receipts that its scripts left. */
export async function execute(
  pipeline: Pipeline,
  run: Run,
  { timeoutMs, variables, fraction }: { timeoutMs: number; variables: Record<string, string>; fraction: number },
): Promise<Receipt[]> {
  const { step } = pipeline;
  run.signal.throwIfAborted();
  mkdirSync(step.output);
  const script = join(run.scratch, 'pipeline.sh');
  const stages = [...pipeline.source, ...pipeline.rest].map(print);
  writeFileSync(script, `${PRELUDE}${stages.join(' | ')} > ${quoteWord(partOf(step.output))}\n`);

  const log = new PipeLog();
  let [reports, timedOut] = ['', false];
  const watch = async (shell: ChildProcess, stop: () => void): Promise<void> => {
    const echoAt = Date.now() + ECHO_DELAY_MS;
    const watchdog = new Watchdog(timeoutMs, () => cpuMarkOfGroup(shell.pid ?? 0));
    const ticking = setInterval(() => {
      if (Date.now() > echoAt) log.show(run.progress);
      run.progress.update(`${step.name} ${log.status}`, fraction);
      if ((timedOut ||= watchdog.hasTimedOut())) stop();
    }, TICK_MS);
    const reading = Promise.all([text(shell.stdio[3] as Readable), log.read(shell.stderr)]);
    [reports] = await reading.finally(() => clearInterval(ticking));
  };
  const receipts = `${step.output}-receipts`;
  const env = { ...inheritedVariables(), ...variables, TMPDIR: run.scratch, [TASK_VARIABLES.receipts]: receipts };
  const stdio: StdioOptions = ['ignore', 'ignore', 'pipe', 'pipe'];
  const exit = await runChild(['/bin/sh', script], { cwd: run.scratch, env, stdio, signal: run.signal }, watch);
  if (timedOut) {
    const cause = `it timed out after ${timeoutMs / 1000} s in which no stage did anything`;
    const advice = 'If it was only waiting, raise -D mapreduce.task.timeout=MILLISECONDS.';
    throw new TaskFailed({ step: step.name, task: 'the pipe', cause, advice, stderr: log.tail });
  }

  const failures = [...reports.matchAll(/(\S+) (\d+)/g)].map(([, role, status]) => ({
    role,
    ...exitFromStatus(Number(status)),
  }));
  // SIGPIPE only means that a later stage failed first.
  const cause = failures.find((failure) => failure.signal !== 'SIGPIPE') ?? failures.at(0);
  if (!cause && exit.exitCode === 0) {
    log.showRest(run.progress);
    return readReceipts(receipts);
  }
  const { role, ...end } = cause ?? { role: 'shell', ...exit };
  throw new TaskFailed({ step: step.name, task: `the pipe's ${role}`, ...end, stderr: log.tail });
}

function print({ role, env, command }: Stage): string {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)} `);
  return `${variables.join('')}stage ${role} ${quoteCommand(command)}`;
}

/** What a pipe's stages write to stderr, in bounded memory. */
class PipeLog {
  status = '';
  private lineCount = 0;
  private readonly kept: string[] = [];
  private unshown: string[] = [];

  async read(stderr: Readable | null): Promise<void> {
    for await (const line of linesOf(stderr, LONGEST_LINE)) {
      if (line.startsWith(STATUS)) this.status = line.slice(STATUS.length);
      if (line.startsWith('reporter:')) continue;
      if (++this.lineCount <= LINES_SHOWN) this.unshown.push(line);
      keepEnds(this.kept, line, 0, LINES_REPORTED);
    }
  }

  /** For the report of a failure. */
  get tail(): string {
    return this.kept.join('\n');
  }

  show(progress: Progress): void {
    for (const line of this.unshown) progress.say(line);
    this.unshown = [];
  }

  showRest(progress: Progress): void {
    this.show(progress);
    if (this.lineCount > LINES_SHOWN)
      progress.say(`(${counted(this.lineCount - LINES_SHOWN, 'more line')} of stderr not shown)`);
  }
}
