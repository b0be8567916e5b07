import { UsageError } from '../../lib/base/errors.ts';
import { option } from '../../lib/base/options.ts';
import { runInSandbox } from '../../lib/sandbox/sandbox.ts';
import { parseCommand } from '../command-line.ts';
import { terminalProgress } from '../progress.ts';

const USAGE = `mrpipe sandbox [OPTIONS] [-- COMMAND...]

Runs COMMAND, or else a shell, with hadoop, hdfs, yarn and mapred on its PATH. They need no Java and no cluster: a folder stands for HDFS, and streaming jobs run on this machine. The exit code is the command's.`;

const OPTIONS = {
  hdfs: { ...option.text('the root of HDFS, whose files last (default a temporary folder)'), placeholder: 'DIR' },
  local: option.flag("Hadoop's local mode: a path with no scheme is an ordinary one"),
  debug: { ...option.text('find the records on which a job fails, and keep them here'), placeholder: 'DIR' },
  shake: option.flag('also shake each job, and fail at the end if a result depends on how it is run'),
  seed: option.integer('with --shake, chooses the shuffles and the cuts (default 1)', { min: 0, max: 999_999_999 }),
  tolerance: option.number('with --shake, the relative difference that is rounding', { min: 0, max: 1 }),
};

export function main(args: string[]): Promise<number> {
  const cut = args.includes('--') ? args.indexOf('--') : args.length;
  const { options, words } = parseCommand(args.slice(0, cut), USAGE, OPTIONS);
  const { hdfs, local, debug, shake, seed, tolerance } = options;
  if (words.length > 0) throw new UsageError(`put -- before the command, as in mrpipe sandbox -- ${words.join(' ')}`);
  if (!shake && (seed ?? tolerance) !== undefined) throw new UsageError('--seed and --tolerance need --shake.');
  const command = args.slice(cut + 1);
  const progress = terminalProgress();
  if (command.length === 0 && process.stdin.isTTY) progress.say('mrpipe: this shell is a sandbox. Leave it with exit.');
  return runInSandbox({
    command: command.length > 0 ? command : [process.env.SHELL || '/bin/sh'],
    hdfs,
    local,
    debug,
    shake: shake ? { seed: seed ?? 1, tolerance } : undefined,
    say: (message) => progress.say(message),
  });
}
