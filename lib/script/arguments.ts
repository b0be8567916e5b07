import { parseArgs } from 'node:util';
import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { fromVariables, variableOf } from '../protocol/option-variables.ts';
import { describeOption, flagOf, joinRepeats, type Options, type OptionTexts } from '../base/options.ts';
import type { TaskIo } from './io.ts';

/** What a script accepts, and says of itself. */
export interface Usage {
  script: string;
  about: string;
  reads: string;
  writes: string;
  options: Options;
  /** The names of its side inputs, each of which is a flag. */
  sides: readonly string[];
  takesFiles: boolean;
}

export interface Arguments {
  help: boolean;
  /** From flags, or else from the environment. */
  texts: OptionTexts;
  sidePaths: Map<string, string[]>;
  files: string[];
}

export function parseArguments(usage: Usage, { args, env }: TaskIo): Arguments {
  const names = new Map([...Object.keys(usage.options), ...usage.sides].map((name) => [flagOf(name), name]));
  const takesValue = (name: string): boolean => usage.sides.includes(name) || 'placeholder' in usage.options[name];
  const types = [...names].map(([flag, name]) => [flag, { type: takesValue(name) ? 'string' : 'boolean' }] as const);
  const texts = fromVariables(usage.options, env);
  const parsed: Arguments = { help: false, texts, sidePaths: new Map(), files: [] };
  // Tasks mostly have no arguments, and need not load the parser.
  const tokens =
    args.length === 0
      ? []
      : parseArgs({ args: [...args], options: Object.fromEntries(types), strict: false, tokens: true }).tokens;
  const flagged = new Set<string>();
  for (const token of tokens) {
    if (token.kind === 'option-terminator') continue;
    if (token.kind === 'positional') {
      if (!usage.takesFiles) throw new UsageError(`it reads stdin, and takes no "${token.value}". See --help.`);
      parsed.files.push(token.value);
      continue;
    }
    if (token.name === 'help' || token.name === 'h') return { ...parsed, help: true };
    const name = names.get(token.name);
    if (name === undefined) {
      const hint = nearest(
        token.rawName,
        [...names.keys()].map((flag) => `--${flag}`),
      );
      throw new UsageError(`this script has no option ${token.rawName}.${hint} See --help.`);
    }
    if (token.value === undefined && takesValue(name))
      throw new UsageError(`${token.rawName} needs a value. See --help.`);
    const value = token.value ?? 'true';
    if (usage.sides.includes(name)) parsed.sidePaths.set(name, [...(parsed.sidePaths.get(name) ?? []), value]);
    else
      texts[name] = usage.options[name].repeats && flagged.has(name) ? joinRepeats([texts[name] ?? '', value]) : value;
    flagged.add(name);
  }
  return parsed;
}

export function helpOf({ script, about, reads, writes, options, sides, takesFiles }: Usage): string {
  const rows = [
    ...sides.map((name) => [`--${flagOf(name)} PATH`, `where to find ${flagOf(name)} (default ./${flagOf(name)})`]),
    ...Object.entries(options).map(([name, spec]) => describeOption(name, spec)),
    ['--help', 'show this'],
  ];
  const example = Object.keys(options).at(0);
  return [
    `Usage: ${script} [OPTIONS]${takesFiles ? ' [FILE...]' : ''}`,
    '',
    about,
    `Reads (stdin):   ${reads}`,
    `Writes (stdout): ${writes}`,
    '',
    'Options:',
    ...rows.map(([flag, text]) => `  ${flag.length > 22 ? `${flag}\n${' '.repeat(24)}` : flag.padEnd(22)}  ${text}`),
    ...(example
      ? ['', `An option can also come from the environment: --${flagOf(example)} is ${variableOf(example)}.`]
      : []),
    '',
  ].join('\n');
}
