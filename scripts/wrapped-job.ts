import { join } from 'node:path';
import { UsageError } from '../lib/base/errors.ts';
import { nearest } from '../lib/base/nearest.ts';
import type { Run } from '../lib/engines/engine.ts';
import { parseFlags } from '../lib/streaming/command-line.ts';
import { type StreamingJob, streamingJobOf } from '../lib/streaming/streaming-job.ts';

// `shake` and `debug` are each put before the words of `run` or `streaming`.

export function asksForHelp(words: readonly string[]): boolean {
  return words.slice(0, 2).some((word) => ['--help', '-help', '-h'].includes(word));
}

/** `wrapper` is the subcommand that was put before `words`. */
export function wrappedCommandOf(wrapper: string, words: string[]): ['run' | 'streaming', ...string[]] {
  const [command, ...rest] = words;
  if (command === 'run' || command === 'streaming') return [command, ...rest];
  throw new UsageError(
    `${wrapper} takes run or streaming.${nearest(command ?? '', ['run', 'streaming'])} See mrpipe ${wrapper} --help.`,
  );
}

/** A streaming job whose output goes with the run's scratch folder, whatever its flags say. */
export function unpublishedJobOf(args: string[], run: Run): Promise<StreamingJob> {
  const warn = (message: string): void => run.progress.say(`mrpipe: warning: ${message}`);
  return streamingJobOf({ ...parseFlags(args, warn), output: [join(run.scratch, 'output')] }, warn);
}
