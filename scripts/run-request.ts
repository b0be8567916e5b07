import type { Argv } from 'yargs';
import type { EngineSettings } from '../lib/engines/engine.ts';
import { validateJob } from '../lib/job/validate.ts';
import { UsageError } from '../lib/base/errors.ts';
import { BUDGET_OPTIONS } from '../lib/script/budget.ts';
import { INPUT_OPTIONS } from '../lib/script/input-options.ts';
import { flagOf, parseOptions, type Options, type OptionTexts, type OptionValues } from '../lib/base/options.ts';
import { commandLine } from './command-line.ts';
import { declareOptions, textsOf } from './option-flags.ts';
import { findJob, type FoundJob } from '../lib/analyses/find-job.ts';
import { ENGINE_OPTIONS, ENGINES_OF, RUN_OPTIONS, SETTING_FLAGS } from '../lib/launch/run-options.ts';

/** The words after `mrpipe run`, understood. */
export interface Request extends FoundJob, OptionValues<typeof RUN_OPTIONS> {
  /** For the scripts: the job's options with their defaults, and those of input and budget that were given. */
  options: OptionTexts;
  /** `[DATASET=]FILE` */
  inputs: string[];
  settings: EngineSettings;
}

const COMMON_OPTIONS: Options = { ...RUN_OPTIONS, ...BUDGET_OPTIONS, ...INPUT_OPTIONS, ...ENGINE_OPTIONS };

export const RESERVED_OPTIONS = [...Object.keys({ ...COMMON_OPTIONS, ...SETTING_FLAGS }), 'help', 'role', 'seed'];

/** `command` is what the user typed before `args`, for the help. */
export async function parseRequest(args: string[], command: string): Promise<Request> {
  const words = args.flatMap((word) => (/^-D./.test(word) ? ['-D', word.slice(2)] : [word]));
  const name = jobNameIn(words);
  const found = name === undefined ? undefined : await findJob(name);
  if (found) validateJob(found.job, RESERVED_OPTIONS);
  const flags = await parserFor(words, command, found).parse();
  if (!found)
    throw new UsageError(`name a job, as in ${command} stocks/top-growth prices.csv. mrpipe list shows them all.`);

  const given = textsOf(flags, { ...found.job.options, ...COMMON_OPTIONS });
  const forScripts: Options = { ...found.job.options, ...BUDGET_OPTIONS, ...INPUT_OPTIONS };
  parseOptions(forScripts, given);
  const run = parseOptions(RUN_OPTIONS, given);
  if (run.overwrite && run.output === undefined) throw new UsageError('--overwrite needs --output DIR.');
  refuseForeignFlags(flags, run.engine);
  const options = Object.keys(forScripts).map(
    (each) => [each, given[each] ?? found.job.options[each]?.default] as const,
  );
  return {
    ...found,
    ...run,
    options: Object.fromEntries(options.filter(([, text]) => text !== undefined)),
    inputs: [...flags._.slice(1), ...((flags['--'] as string[] | undefined) ?? [])].map(String),
    settings: {
      ...parseOptions(ENGINE_OPTIONS, given),
      properties: settingsOf(flags, 'D'),
      conf: settingsOf(flags, 'conf'),
    },
  };
}

/** The job must be known before its options can be parsed. */
function jobNameIn(words: string[]): string | undefined {
  const switches = Object.keys(COMMON_OPTIONS).filter((name) => !COMMON_OPTIONS[name].placeholder);
  const takesNoValue = ['-h', '--help', ...switches.map((name) => `--${flagOf(name)}`)];
  for (let i = 0; i < words.length; i++) {
    if (!words[i].startsWith('-')) return words[i];
    if (!words[i].includes('=') && !takesNoValue.includes(words[i])) i++;
  }
  return undefined;
}

function parserFor(words: string[], command: string, found: FoundJob | undefined): Argv {
  const inputs = Object.keys(found?.job.inputs ?? {}).map((name, index) => {
    if (index === 0) return `[${name}=]FILE...`;
    return found?.job.optional?.includes(name) ? `[${name}=FILE...]` : `${name}=FILE...`;
  });
  const usage = found
    ? `${command} ${found.job.name} ${inputs.join(' ')} [OPTIONS]\n\n${found.job.summary}.`
    : `${command} JOB [DATASET=]FILE... [OPTIONS]\n\nA FILE may be a folder, a glob, a URI, or - for stdin. Name a job to see its options.`;
  const parser = commandLine(words, usage);
  declareOptions(parser, found?.job.options ?? {}, 'The job:');
  declareOptions(parser, RUN_OPTIONS, 'The run:');
  declareOptions(parser, { ...BUDGET_OPTIONS, ...INPUT_OPTIONS }, 'The input, which is otherwise sniffed:');
  declareOptions(parser, ENGINE_OPTIONS, 'Engines:');
  for (const [name, describe] of Object.entries(SETTING_FLAGS)) {
    parser.option(name, {
      describe: `NAME=VALUE: ${describe}`,
      string: true,
      array: true,
      requiresArg: true,
      group: 'Engines:',
    });
  }
  return parser;
}

function refuseForeignFlags(flags: Record<string, unknown>, engine: string): void {
  for (const [name, engines] of Object.entries(ENGINES_OF)) {
    if (flags[name] === undefined || engines?.includes(engine)) continue;
    throw new UsageError(
      `--${flagOf(name)} does nothing on the ${engine} engine. It goes with --engine ${engines?.join(', ')}.`,
    );
  }
}

function settingsOf(flags: Record<string, unknown>, name: string): Record<string, string> {
  return Object.fromEntries(
    ((flags[name] as string[] | undefined) ?? []).map((setting) => {
      const cut = setting.indexOf('=');
      if (cut < 1) throw new UsageError(`${name === 'D' ? '-D' : `--${name}`} takes NAME=VALUE, not "${setting}".`);
      return [setting.slice(0, cut), setting.slice(cut + 1)];
    }),
  );
}
