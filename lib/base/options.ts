import { periodOf, type Period, type Time } from './calendar.ts';
import { Failure, UsageError } from './errors.ts';
import { nearest } from './nearest.ts';
import { checkNoMore, checkSettings, checkValue, type Expected, expected } from './settings.ts';

/** An option of a job. It travels as text, in a flag or a variable, and each script parses it for itself. */
export interface Option<Value = unknown> {
  describe: string;
  /** What stands for the value in help. A flag that takes none has none. */
  placeholder?: string;
  default?: string;
  /** The value when the option is neither given nor has a default. */
  absent?: Value;
  /** What a valid value is, for the error. */
  expects: string;
  /** Undefined if the text is no valid value. */
  parse(text: string): Value | undefined;
  choices?: readonly string[];
  /** It may be given many times, and its text is then all the values: see `joinRepeats`. */
  repeats?: boolean;
  /** Its heading in the help. */
  group?: string;
}

export type Options = Readonly<Record<string, Option>>;
export type OptionValues<O extends Options> = { [Name in keyof O]: O[Name] extends Option<infer V> ? V : never };
/** Options as they were typed, by their name in code. */
export type OptionTexts = Record<string, string>;

interface Range {
  min?: number;
  max?: number;
}

/** Without a default, the value may be missing. */
type OrAbsent<Value, Rules> = Rules extends { default: unknown } ? Value : Value | undefined;

// No type checker has seen a user's job. Text such as '5' has always served as a number here, and null as no setting.
const NUMERIC: Expected = {
  what: 'a number',
  accepts: (value) => value === null || (TEXTUAL.accepts(value) && value !== '' && !Number.isNaN(Number(value))),
};
const TEXTUAL: Expected = {
  what: 'text',
  accepts: (value) => value === null || ['string', 'number', 'bigint'].includes(typeof value),
};
const CHOICES: Expected = {
  what: 'a list of one or more texts',
  accepts: (value) => Array.isArray(value) && value.length > 0 && expected.texts.accepts(value),
};
const OFF: Expected = { what: 'false, as a flag is off until it is given', accepts: (value) => !value };
const OTHER_NAMES = { minimum: 'min', maximum: 'max', defaultValue: 'default', value: 'default', initial: 'default' };

export const option = {
  integer: <R extends Range & { default?: number } = Range>(
    describe: string,
    rules: R = {} as R,
    ...spare: never[]
  ): Option<OrAbsent<number, R>> => {
    checkCall('integer', describe, rules, { default: NUMERIC, min: NUMERIC, max: NUMERIC }, spare);
    return numeric(describe, rules, 'a whole number', /^[+-]?\d+$/);
  },

  number: <R extends Range & { default?: number } = Range>(
    describe: string,
    rules: R = {} as R,
    ...spare: never[]
  ): Option<OrAbsent<number, R>> => {
    checkCall('number', describe, rules, { default: NUMERIC, min: NUMERIC, max: NUMERIC }, spare);
    return numeric(describe, rules, 'a number', /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i);
  },

  text: <R extends { default?: string } = object>(
    describe: string,
    rules: R = {} as R,
    ...spare: never[]
  ): Option<OrAbsent<string, R>> => {
    checkCall('text', describe, rules, { default: TEXTUAL }, spare);
    return {
      describe,
      placeholder: 'TEXT',
      default: rules.default?.toString(),
      expects: 'text',
      parse: (text) => text,
    };
  },

  choice: <const C extends string, R extends { default?: NoInfer<C> } = object>(
    describe: string,
    choices: readonly C[],
    rules: R = {} as R,
    ...spare: never[]
  ): Option<OrAbsent<C, R>> => {
    checkCall('choice', describe, rules, { default: TEXTUAL }, spare);
    checkValue(`The choices of ${callOf('choice', describe)}`, choices, CHOICES);
    return {
      describe,
      choices,
      placeholder: choices.join('|'),
      default: rules.default?.toString(),
      expects: `one of ${choices.join(', ')}`,
      parse: (text) => choices.find((choice) => choice === text),
    };
  },

  flag: (describe: string, ...[rules, ...spare]: never[]): Option<boolean> => {
    checkCall('flag', describe, rules, { default: OFF }, spare);
    return {
      describe,
      absent: false,
      expects: 'true or false',
      parse: (text) => (/^(true|1)$/.test(text) ? true : /^(false|0)$/.test(text) ? false : undefined),
    };
  },

  /** `--from` and `--to`, to spread among a job's options. Rows outside them are filtered before a mapper sees them. */
  period: (from?: string, to?: string, ...spare: never[]): { from: Option<Time>; to: Option<Time> } => {
    for (const end of [from, to]) checkValue('An argument of option.period()', end ?? null, TEXTUAL);
    checkNoMore('option.period()', spare, 'It takes the defaults of --from and --to.');
    return {
      from: endOfPeriod('from', 'the first year, month or day to include', from?.toString(), -Infinity),
      to: endOfPeriod('to', 'the last year, month or day to include', to?.toString(), Infinity),
    };
  },
};

function checkCall(
  kind: string,
  describe: string,
  rules: unknown,
  known: Record<string, Expected>,
  spare: never[],
): void {
  checkValue(`The first argument of option.${kind}(), its description,`, describe ?? '', expected.text);
  checkSettings(callOf(kind, describe), rules, known, 'min' in known ? OTHER_NAMES : { defaultValue: 'default' });
  checkNoMore(callOf(kind, describe), spare);
}

function callOf(kind: string, describe: string): string {
  return `option.${kind}(${JSON.stringify(describe) ?? ''})`;
}

/** Refuses the `options` of a job unless each is one. */
export function checkOptions(options: Options): void {
  for (const [name, spec] of Object.entries(options as Record<string, Partial<Option & { from: unknown }> | null>)) {
    if (typeof spec?.parse === 'function') continue;
    const cure = spec?.from
      ? 'Spread a period among the others: { ...option.period() }.'
      : `Write, say, ${name}: option.text('what it means', { default: '...' }).`;
    throw new Failure(`the option "${name}" was not made by calling one of option's functions. ${cure}`);
  }
}

/** An option that takes a path, an address or the like, which cannot be empty. */
export function textOption(placeholder: string, describe: string): Option<string | undefined> {
  return { describe, placeholder, expects: `a ${placeholder}`, parse: (text) => text || undefined };
}

/** An option that takes `NAME=VALUE`, any number of times. */
export function settingsOption(flag: string, describe: string): Option<Record<string, string>> {
  const pairOf = (setting: string): [string, string] => {
    const cut = setting.indexOf('=');
    if (cut < 1) throw new UsageError(`${flag} takes NAME=VALUE, not "${setting}".`);
    return [setting.slice(0, cut), setting.slice(cut + 1)];
  };
  const parse = (text: string): Record<string, string> => Object.fromEntries(splitRepeats(text).map(pairOf));
  return { describe, placeholder: 'NAME=VALUE', expects: 'NAME=VALUE', repeats: true, absent: {}, parse };
}

/** The values of a repeated option as one text. No word of a command line can hold a NUL. */
export function joinRepeats(values: readonly string[]): string {
  return values.join('\0');
}

export function splitRepeats(text: string): string[] {
  return text.split('\0');
}

export function parseOptions<O extends Options>(options: O, texts: OptionTexts): OptionValues<O> {
  const values: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(options)) {
    const text = texts[name] ?? spec.default;
    values[name] = text === undefined ? spec.absent : spec.parse(text);
    if (text !== undefined && values[name] === undefined) {
      const whose = text === spec.default ? ', which is its default' : '';
      throw new UsageError(
        `--${flagOf(name)} takes ${spec.expects}, not "${text}"${whose}.${nearest(text, spec.choices ?? [])}`,
      );
    }
  }
  const { from, to } = periodIn(options, values);
  if (from > to) {
    const [first, last] = [texts.from ?? options.from.default, texts.to ?? options.to.default];
    throw new UsageError(`--from ${first} is after --to ${last}, so the period is empty. Give both.`);
  }
  return values as OptionValues<O>;
}

/** Which of `from` and `to` are the ends of a period. A job may use those names for something else. */
export function periodOptionsOf(options: Options): string[] {
  return ['from', 'to'].filter((name) => options[name]?.placeholder === 'DATE');
}

/** The period that parsed options give. */
export function periodIn(options: Options, values: Record<string, unknown>): Period {
  const end = (name: string, open: Time): Time =>
    periodOptionsOf(options).includes(name) ? (values[name] as Time) : open;
  return { from: end('from', -Infinity), to: end('to', Infinity) };
}

/** `minYears` → `min-years` */
export function flagOf(name: string): string {
  return name.replace(/(?<!^)[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** `--top N`, and what it does. */
export function describeOption(name: string, spec: Option): [string, string] {
  const usage = `--${flagOf(name)} ${spec.placeholder ?? ''}`.trim();
  return [usage, spec.default === undefined ? spec.describe : `${spec.describe} (default ${spec.default})`];
}

function numeric(describe: string, rules: Range & { default?: number }, kind: string, form: RegExp): Option<number> {
  const [min, max] = [rules.min ?? -Number.MAX_VALUE, rules.max ?? Number.MAX_VALUE];
  if (Number(min) > Number(max)) throw new Failure(`the option ${JSON.stringify(describe)} has a min above its max.`);
  const limits = [min === rules.min && ` from ${min}`, max === rules.max && ` up to ${max}`];
  return {
    describe,
    placeholder: 'N',
    default: rules.default?.toString(),
    expects: kind + limits.filter(Boolean).join(''),
    parse: (text) => (form.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined),
  };
}

function endOfPeriod(end: keyof Period, describe: string, text: string | undefined, absent: Time): Option<Time> {
  const expects = 'a year, a month or a day, such as 2016, 2016-03 or 2016-03-31';
  return { describe, placeholder: 'DATE', default: text, absent, expects, parse: (given) => periodOf(given)?.[end] };
}
