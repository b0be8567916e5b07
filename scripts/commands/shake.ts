import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { formatFindings, reasonsForSkipping } from '../../lib/check/shake/report.ts';
import { shake } from '../../lib/check/shake/shake.ts';
import { streamingSubject } from '../../lib/check/shake/streaming-subject.ts';
import type { Subject } from '../../lib/check/shake/subject.ts';
import type { Run } from '../../lib/engines/engine.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { parseFlags } from '../../lib/streaming/command-line.ts';
import { streamingJobOf } from '../../lib/streaming/streaming-job.ts';
import { UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe shake [--seed N] run JOB [DATASET=]FILE... [OPTIONS]
mrpipe shake [--seed N] streaming FLAGS

Runs a job in several legal ways, and says whether its result depends on the order of values, the splits, the
combiner, the number of reducers, or chance. It writes no output folder, and exits with 1 if anything differs.

  --seed N   chooses the shuffles and the cuts (default 1)`;

export async function main(args: string[]): Promise<number> {
  const { seed, words } = takeSeed(args);
  const [command, ...rest] = words;
  if (words.slice(0, 2).some((word) => ['--help', '-help', '-h'].includes(word))) {
    console.log(USAGE);
    return 0;
  }
  if (command !== 'run' && command !== 'streaming') {
    throw new UsageError(
      `shake takes run or streaming.${nearest(command ?? '', ['run', 'streaming'])} See mrpipe shake --help.`,
    );
  }
  const progress = terminalProgress();
  const findings = await interruptible((signal) =>
    withRun({ signal, progress }, async (run) => shake(await subjectOf(command, rest, run), seed, run)).finally(() =>
      progress.clear(),
    ),
  );
  await writeStdout([formatFindings(findings, seed)]);
  for (const reason of reasonsForSkipping(findings)) progress.say(`Not varied: ${reason}.`);
  return findings.some(({ verdict }) => verdict === 'differs') ? 1 : 0;
}

async function subjectOf(command: 'run' | 'streaming', args: string[], run: Run): Promise<Subject> {
  if (command === 'run') {
    const request = await (await import('../run-request.ts')).parseRequest(args, 'mrpipe shake run');
    return (await import('../../lib/check/shake/run-subject.ts')).runSubject(request, run);
  }
  const warn = (message: string): void => run.progress.say(`mrpipe: warning: ${message}`);
  const flags = { ...parseFlags(args, warn), output: [join(run.scratch, 'output')] };
  return streamingSubject(await streamingJobOf(flags, warn), availableParallelism());
}

// It may stand anywhere, as it is usually added to a command that was already typed.
function takeSeed(args: string[]): { seed: number; words: string[] } {
  const words = args.flatMap((word) => (word.startsWith('--seed=') ? word.split(/=(.*)/s, 2) : [word]));
  const at = words.indexOf('--seed');
  const text = at < 0 ? '1' : words.splice(at, 2)[1];
  if (!/^\d{1,9}$/.test(text ?? '')) throw new UsageError('--seed takes a whole number of up to nine digits.');
  return { seed: Number(text), words };
}
