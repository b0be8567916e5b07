import yargs, { type Argv } from 'yargs';
import { UsageError } from '../lib/base/errors.ts';
import { nearest } from '../lib/base/nearest.ts';
import {
  describeOption,
  flagOf,
  joinRepeats,
  parseOptions,
  type Options,
  type OptionTexts,
  type OptionValues,
} from '../lib/base/options.ts';

/** What yargs has and its published types lack. */
interface Untyped {
  getOptions(): { key: object };
  usageConfiguration(settings: object): void;
}

export interface Command<O extends Options> {
  options: OptionValues<O>;
  /** The options that were given, as they were typed. */
  texts: OptionTexts;
  /** The words that are no option, up to `--`. */
  words: string[];
  /** The words after `--`. */
  rest: string[];
}

/** Parses a subcommand's words, or prints its help and exits. Of an option given twice, the last stands. */
export function parseCommand<O extends Options>(args: string[], usage: string, options: O): Command<O> {
  const parser = commandLine(args, usage);
  declareOptions(parser, options);
  const flags = parser.parseSync();
  const texts = textsOf(flags, options);
  const rest = (flags['--'] as string[] | undefined) ?? [];
  return { options: parseOptions(options, texts), texts, words: flags._.map(String), rest: rest.map(String) };
}

/** Puts options under a heading in the help. */
export function inGroup<O extends Options>(group: string, options: O): O {
  return Object.fromEntries(Object.entries(options).map(([name, spec]) => [name, { ...spec, group }])) as unknown as O;
}

function commandLine(args: string[], usage: string): Argv {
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

/** yargs keeps the values as text, so that the command and the scripts parse them with the same code. */
function declareOptions(parser: Argv, options: Options): void {
  for (const [name, spec] of Object.entries(options)) {
    const [, text] = describeOption(name, spec);
    const kind = spec.placeholder
      ? { string: true, requiresArg: true, describe: `${spec.placeholder}: ${text}` }
      : { boolean: true, describe: text };
    parser.option(flagOf(name), { ...kind, group: spec.group ?? 'Options:' });
  }
}

function textsOf(flags: Record<string, unknown>, options: Options): OptionTexts {
  const given = Object.keys(options).filter((name) => flags[flagOf(name)] !== undefined);
  return Object.fromEntries(
    given.map((name) => {
      const texts = [flags[flagOf(name)]].flat().map(String);
      return [name, options[name].repeats ? joinRepeats(texts) : texts[texts.length - 1]];
    }),
  );
}

function reword(message: string, parser: Argv): string {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (unknown === undefined) return `${message.replace(/\s*\n\s*/g, ' ').replace(/\.$/, '')}.`;
  const known = Object.keys((parser as Argv & Untyped).getOptions().key);
  const longFlags = known.filter((name) => name.length > 1).map((name) => `--${name}`);
  const flag = unknown.length === 1 ? `-${unknown}` : `--${unknown}`;
  return `there is no option ${flag}.${unknown.length > 1 ? nearest(flag, longFlags) : ''}`;
}
