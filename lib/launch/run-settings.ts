import { UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { joinRepeats, type Option, type Options, type OptionTexts } from '../base/options.ts';
import { checkValue, type Expected, expected } from '../base/settings.ts';
import type { InputPattern } from '../job/input-files.ts';
import type { JobHeader } from '../job/job.ts';
import { COMMON_OPTIONS } from './request.ts';

// The settings of run() become what the command line would give, so that both are checked by the same code.

type Values = Readonly<Record<string, unknown>>;

const ONLY_FOR_TERMINALS = ['format', 'listOmitted'];

// A Map or a Set has no fields, so all that it holds would be lost.
const FIELDS: Expected = {
  what: 'a plain object',
  accepts: (value) => expected.object.accepts(value) && !(Symbol.iterator in (value as object)),
};

/** Those that are not flags of the command. */
const OWN_SETTINGS: Readonly<Record<string, Expected>> = {
  inputs: {
    what: 'an object, or the path of a folder',
    accepts: (value) => typeof value === 'string' || FIELDS.accepts(value),
  },
  options: FIELDS,
  properties: expected.anything,
  signal: { what: 'an AbortSignal', accepts: (value) => typeof (value as AbortSignal).throwIfAborted === 'function' },
  onProgress: expected.function,
};

/** Checks what can be checked before the job is loaded. Null, like undefined, is a setting that was not given. */
export function checkRunSettings(settings: unknown): void {
  if (!isGiven(settings)) return;
  checkValue('The settings of run()', settings, FIELDS);
  for (const [name, rule] of Object.entries(OWN_SETTINGS)) {
    const value = (settings as Values)[name];
    if (isGiven(value)) checkValue(`The setting "${name}" of run()`, value, rule);
  }
}

/** The texts of all the options that the settings give: the job's own, and those of every run. */
export function textsOfSettings(settings: Values, job: JobHeader): OptionTexts {
  const common = Object.fromEntries(
    Object.entries(COMMON_OPTIONS).filter(([name]) => !ONLY_FOR_TERMINALS.includes(name) && !(name in job.options)),
  );
  const flags = Object.fromEntries(Object.entries(settings).filter(([name]) => !Object.hasOwn(OWN_SETTINGS, name)));
  for (const [name, value] of Object.entries(flags)) {
    if (value !== undefined && Object.hasOwn(job.options, name))
      throw new UsageError(`run() has no setting "${name}". It is an option of ${job.name}, so put it in \`options\`.`);
    // `output: false` would otherwise write a folder of that name.
    if (typeof value === 'boolean' && common[name]?.placeholder)
      throw new UsageError(`${name} takes ${common[name].expects}, not ${value}.`);
  }
  const properties = [...wordsOf('D', flags.D), ...wordsOf('properties', settings.properties)];
  const names = [...Object.keys(common), ...Object.keys(OWN_SETTINGS)];
  return {
    ...textsOf({ ...flags, D: properties }, common, 'run() has no setting', names),
    ...textsOf((settings.options ?? {}) as Values, job.options, `${job.name} has no option`, Object.keys(job.options)),
  };
}

/** What a repeated flag would be given, for a setting that is an object, a list or one text. */
export function wordsOf(setting: string, value: unknown): string[] {
  if (!isGiven(value)) return [];
  const words = FIELDS.accepts(value)
    ? Object.entries(value as Values)
        .filter(([, each]) => isGiven(each))
        .map(([name, each]) => `${name}=${textOf(`${setting}.${name}`, each)}`)
    : [value]
        .flat()
        .filter(isGiven)
        .map((each) => textOf(setting, each));
  if (words.some((word) => word.includes('\0')))
    throw new UsageError(`${setting} holds the character NUL, which no variable or property can. Encode that value.`);
  return words;
}

export function patternsOf(job: JobHeader, inputs: unknown): InputPattern[] {
  const names = Object.keys(job.inputs);
  if (typeof inputs === 'string') return [{ dataset: names[0], pattern: inputs, isUnnamed: true }];
  return Object.entries((inputs ?? {}) as Values).flatMap(([dataset, sources]) => {
    if (!names.includes(dataset)) {
      throw new UsageError(
        `${job.name} has no input "${dataset}".${nearest(dataset, names)} It reads ${names.join(' and ')}.`,
      );
    }
    return [sources ?? []].flat().map((source) => {
      const pattern = typeof source === 'string' ? source : (source as Values | null)?.folder;
      if (typeof pattern === 'string' && pattern !== '') return { dataset, pattern };
      throw new UsageError(`the input ${dataset} must be a path, an earlier result, or a list of those.`);
    });
  });
}

function textsOf(values: Values, known: Options, refusal: string, names: string[]): OptionTexts {
  const texts: OptionTexts = {};
  for (const [name, value] of Object.entries(values).filter(([, each]) => each !== undefined)) {
    if (!Object.hasOwn(known, name)) throw new UsageError(`${refusal} "${name}".${nearest(name, names)}`);
    const words = known[name].repeats ? wordsOf(name, value) : value === null ? [] : [textOf(name, value, known[name])];
    if (words.length > 0) texts[name] = joinRepeats(words);
  }
  return texts;
}

function textOf(name: string, value: unknown, spec?: Option): string {
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  const kind = typeof value === 'object' ? 'an object' : `a ${typeof value}`;
  throw new UsageError(`${name} takes ${spec?.expects ?? 'text'}, not ${kind}.`);
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null;
}
