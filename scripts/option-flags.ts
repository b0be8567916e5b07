import type { Argv } from 'yargs';
import { describeOption, flagOf, type Options, type OptionTexts } from '../lib/base/options.ts';

/** Tells yargs of a table of options. It keeps their values as text, for `parseOptions`, which scripts use too. */
export function declareOptions(parser: Argv, options: Options, group: string): void {
  for (const [name, spec] of Object.entries(options)) {
    const [, text] = describeOption(name, spec);
    const kind = spec.placeholder
      ? { string: true, requiresArg: true, describe: `${spec.placeholder}: ${text}` }
      : { boolean: true, describe: text };
    parser.option(flagOf(name), { ...kind, group });
  }
}

/** Of an option given twice, the last stands. */
export function textsOf(flags: Record<string, unknown>, options: Options): OptionTexts {
  const given = Object.keys(options).filter((name) => flags[flagOf(name)] !== undefined);
  return Object.fromEntries(given.map((name) => [name, String([flags[flagOf(name)]].flat().at(-1))]));
}
