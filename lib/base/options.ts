import { periodOf, type Period, type Time } from './calendar.ts';
import { UsageError } from './errors.ts';
import { nearest } from './nearest.ts';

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

export const option = {
  integer: <R extends Range & { default?: number } = Range>(
    describe: string,
    rules: R = {} as R,
  ): Option<OrAbsent<number, R>> => numeric(describe, rules, 'a whole number', /^[+-]?\d+$/),

  number: <R extends Range & { default?: number } = Range>(
    describe: string,
    rules: R = {} as R,
  ): Option<OrAbsent<number, R>> => numeric(describe, rules, 'a number', /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i),

  text: <R extends { default?: string } = object>(
    describe: string,
    rules: R = {} as R,
  ): Option<OrAbsent<string, R>> => ({
    describe,
    placeholder: 'TEXT',
    default: rules.default,
    expects: 'text',
    parse: (text) => text,
  }),

  choice: <const C extends string, R extends { default?: NoInfer<C> } = object>(
    describe: string,
    choices: readonly C[],
    rules: R = {} as R,
  ): Option<OrAbsent<C, R>> => ({
    describe,
    choices,
    placeholder: choices.join('|'),
    default: rules.default,
    expects: `one of ${choices.join(', ')}`,
    parse: (text) => choices.find((choice) => choice === text),
  }),

  flag: (describe: string): Option<boolean> => ({
    describe,
    absent: false,
    expects: 'true or false',
    parse: (text) => (/^(true|1)$/.test(text) ? true : /^(false|0)$/.test(text) ? false : undefined),
  }),

  /** `--from` and `--to`, to spread among a job's options. Rows outside them are filtered before a mapper sees them. */
  period: (from?: string, to?: string): { from: Option<Time>; to: Option<Time> } => ({
    from: endOfPeriod('from', 'the first year, month or day to include', from, -Infinity),
    to: endOfPeriod('to', 'the last year, month or day to include', to, Infinity),
  }),
};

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
      throw new UsageError(
        `--${flagOf(name)} takes ${spec.expects}, not "${text}".${nearest(text, spec.choices ?? [])}`,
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

/** The period that parsed options give. A job may use `from` and `to` for something else. */
export function periodIn(options: Options, values: Record<string, unknown>): Period {
  const end = (name: string, open: Time): Time =>
    options[name]?.placeholder === 'DATE' ? (values[name] as Time) : open;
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
  const { min = -Number.MAX_VALUE, max = Number.MAX_VALUE } = rules;
  const limits = [rules.min !== undefined && ` from ${min}`, rules.max !== undefined && ` up to ${max}`];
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
