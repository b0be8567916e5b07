import yargs, { type Argv } from 'yargs';
import { UsageError } from '../lib/base/errors.ts';
import { nearest } from '../lib/base/nearest.ts';

/** What yargs has and its published types lack. */
interface Untyped {
  getOptions(): { key: object };
  usageConfiguration(settings: object): void;
}

/** A strict parser for one subcommand. Words that are no option stay text, in `_`; those after `--` are in `--`. */
export function commandLine(args: string[], usage: string): Argv {
  const command = /mrpipe [a-z]+/.exec(usage)?.[0] ?? 'mrpipe';
  const parser: Argv = yargs(args)
    .scriptName('mrpipe')
    .usage(usage)
    .detectLocale(false)
    .version(false)
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .parserConfiguration({
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'populate--': true,
    })
    .strictOptions()
    .fail((message: string | null, error: Error | undefined) => {
      if (error && error.name !== 'YError') throw error;
      throw new UsageError(`${reword(message ?? error?.message ?? '', parser)} See ${command} --help.`);
    });
  (parser as Argv & Untyped).usageConfiguration({ 'hide-types': true });
  return parser;
}

function reword(message: string, parser: Argv): string {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (unknown === undefined) return `${message.replace(/\s*\n\s*/g, ' ').replace(/\.$/, '')}.`;
  const known = Object.keys((parser as Argv & Untyped).getOptions().key);
  const flag = (name: string): string => (name.length === 1 ? `-${name}` : `--${name}`);
  const longFlags = known.filter((name) => name.length > 1).map(flag);
  return `there is no option ${flag(unknown)}.${unknown.length > 1 ? nearest(flag(unknown), longFlags) : ''}`;
}
