import { formatFindings, reasonsForSkipping } from '../../lib/check/shake/report.ts';
import { isSound, shake, type ShakeOptions } from '../../lib/check/shake/shake.ts';
import { streamingSubject } from '../../lib/check/shake/streaming-subject.ts';
import type { Subject } from '../../lib/check/shake/subject.ts';
import type { Run } from '../../lib/engines/engine.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { UsageError } from '../../lib/base/errors.ts';
import { withDebugAdvice } from '../debug-advice.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';
import { defaultParallel } from '../../lib/process/limits.ts';
import { writeStdout } from '../stdout.ts';
import { asksForHelp, unpublishedJobOf, wrappedCommandOf } from '../wrapped-job.ts';

const USAGE = `mrpipe shake [OPTIONS] run JOB [DATASET=]FILE... [OPTIONS]
mrpipe shake [OPTIONS] streaming FLAGS

Runs a job in several legal ways, and says whether its result depends on the order of values, the splits, the
combiner, the number of reducers, the chunks of stdin, the engine's own shuffle, or chance. It writes no output folder,
and exits with 1 if anything differs.

  --seed N        chooses the shuffles and the cuts (default 1)
  --tolerance X   passes fractions that differ by at most this share of their size, such as 1e-9`;

export async function main(args: string[]): Promise<number> {
  const { options, words } = takeOptions(args);
  if (asksForHelp(words)) {
    console.log(USAGE);
    return 0;
  }
  const [command, ...rest] = wrappedCommandOf('shake', words);
  const progress = terminalProgress();
  const findings = await interruptible((signal) =>
    withRun({ signal, progress }, async (run) => shake(await subjectOf(command, rest, run), options, run)).finally(() =>
      progress.clear(),
    ),
  ).catch((error: unknown) => {
    throw withDebugAdvice(error, words);
  });
  await writeStdout([formatFindings(findings, options.seed)]);
  for (const reason of reasonsForSkipping(findings)) progress.say(`Not varied: ${reason}.`);
  return isSound(findings) ? 0 : 1;
}

async function subjectOf(command: 'run' | 'streaming', args: string[], run: Run): Promise<Subject> {
  if (command === 'run') {
    const request = await (await import('../run-request.ts')).parseRequest(args, 'mrpipe shake run');
    return (await import('../../lib/check/shake/run-subject.ts')).runSubject(request, run);
  }
  return streamingSubject(await unpublishedJobOf(args, run), defaultParallel());
}

// They may stand anywhere, as they are usually added to a command that was already typed.
function takeOptions(args: string[]): { options: ShakeOptions; words: string[] } {
  const words = args.flatMap((word) => (/^--(seed|tolerance)=/.test(word) ? word.split(/=(.*)/s, 2) : [word]));
  const take = (flag: string, fallback: string): string =>
    words.includes(flag) ? (words.splice(words.indexOf(flag), 2)[1] ?? '') : fallback;
  const [seed, tolerance] = [take('--seed', '1'), take('--tolerance', '0')];
  if (!/^\d{1,9}$/.test(seed)) throw new UsageError('--seed takes a whole number of up to nine digits.');
  if (!/^[\d.]/.test(tolerance) || !(Number(tolerance) < 1)) {
    throw new UsageError('--tolerance takes a number from 0 to below 1, such as 1e-9.');
  }
  return { options: { seed: Number(seed), tolerance: Number(tolerance) }, words };
}
