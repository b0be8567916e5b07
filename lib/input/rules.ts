import { Failure } from '../base/errors.ts';
import {
  checkNoMore,
  checkSettings,
  checkValue,
  type Expected,
  expected,
  oneOf,
  wholeNumberFrom,
} from '../base/settings.ts';
import { EACH, parsePath } from './json/path.ts';

// A job is compiled without its types, so all that a field, a dataset and a selection are given is checked here.

type Known = Readonly<Record<string, Expected>>;
type Settings = Readonly<Record<string, unknown>>;

const someText: Expected = {
  what: 'text that is not empty',
  accepts: (value) => typeof value === 'string' && value !== '',
};
const amount: Expected = {
  what: 'a number',
  accepts: (value) => expected.number.accepts(value) || typeof value === 'bigint',
};
const words: Expected = {
  what: 'an object that gives a number for each word',
  accepts: (value) =>
    expected.object.accepts(value) && Object.values(value as object).every((each) => amount.accepts(each)),
};

const DIRECTIVES = '%Y %y %m %b %B %d %e %H %I %p %M %S %f %a %A %j %z %%'.split(' ');
// Intl knows further abbreviations, but takes BST for Bangladesh and IST for India.
const ABBREVIATION = /^(?!UTC|GMT|[CEWM]ET|[EMH]ST)[a-z]{3}$/i;
const zone: Expected = {
  what: 'UTC or the IANA name of a zone, such as Europe/Oslo',
  accepts(value) {
    if (typeof value !== 'string' || ABBREVIATION.test(value)) return false;
    try {
      return value === 'UTC' || Boolean(new Intl.DateTimeFormat('en-US', { timeZone: value }));
    } catch {
      return false;
    }
  },
};

const NAMING: Known = {
  aliases: expected.texts,
  mainAlias: someText,
  vagueAliases: expected.texts,
  path: someText,
  position: wholeNumberFrom(1),
};
const COMMON: Known = { ...NAMING, allowEmpty: expected.boolean };
const NUMBER: Known = { ...COMMON, min: amount, max: amount, above: amount, words };
const DATE: Known = { ...COMMON, format: someText, zone };

/** By kind: the function of `field` that makes it, and its rules. */
const KINDS = {
  text: { maker: 'text', rules: { ...COMMON, upperCase: expected.boolean } },
  number: { maker: 'number', rules: NUMBER },
  integer: { maker: 'integer', rules: NUMBER },
  bigint: { maker: 'bigint', rules: NUMBER },
  date: { maker: 'date', rules: DATE },
  'date-time': { maker: 'dateTime', rules: DATE },
  'unix-time': { maker: 'unixTime', rules: COMMON },
  boolean: { maker: 'boolean', rules: COMMON },
  list: { maker: 'list', rules: { ...NAMING, separator: someText } },
};

export type FieldKind = keyof typeof KINDS;

/** What other tools call our rules. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  minimum: 'min',
  maximum: 'max',
  optional: 'allowEmpty',
  nullable: 'allowEmpty',
  allowNull: 'allowEmpty',
  name: 'path',
  column: 'path',
  timeZone: 'zone',
  timezone: 'zone',
  tz: 'zone',
  pattern: 'format',
  delimiter: 'separator',
  sep: 'separator',
};

const aField: Expected = {
  what: 'a field, such as field.text()',
  accepts: (value) => expected.object.accepts(value) && Object.hasOwn(KINDS, (value as { kind: string }).kind),
};

const DATASET: Known = {
  name: expected.text,
  fields: expected.object,
  needsHeader: expected.boolean,
  furtherColumns: expected.boolean,
  wide: expected.boolean,
  measures: expected.texts,
  tellingMeasures: expected.texts,
};

/** Checks what a function of `field` was given. */
export function checkRules(kind: FieldKind, rules: unknown, spare: readonly unknown[]): void {
  const owner = `field.${KINDS[kind].maker}()`;
  checkNoMore(owner, spare, 'Put all its rules in one object.');
  checkOwnRules(owner, kind, rules);
}

/** A list finds its own column, so its item has no use for the rules that do. */
export function checkItem(subject: string, item: unknown): void {
  checkField(subject, item);
  const naming = Object.keys(NAMING).find((rule) => (item as Settings)[rule] !== undefined);
  if (naming)
    throw new Failure(`${subject} has the setting "${naming}", which an item has no use for. Give it to the list.`);
}

export function checkDataset(spec: unknown, spare: readonly unknown[]): void {
  checkValue('The argument of dataset()', spec, { ...expected.object, what: 'an object with a name and fields' });
  checkNoMore('dataset()', spare, 'Put all its settings in one object.');
  // A dataset may be spread into another, and brings its `select` along.
  const { select, ...settings } = spec as Settings;
  checkSettings('dataset()', typeof select === 'function' ? settings : spec, DATASET, { columns: 'fields' });
  checkValue('The setting "fields" of dataset()', settings.fields, expected.object);
  const fields = Object.entries(settings.fields as Settings);
  // A field may have been spread and given further rules since it was made.
  for (const [name, field] of fields) checkField(`The field "${name}"`, field);
  if (settings.wide && fields.length < 3) {
    throw new Failure(
      'A dataset that is wide needs three fields: a name, a date and a value. Add them, or remove wide.',
    );
  }
}

export function checkSelection(
  fields: Readonly<Record<string, { kind: FieldKind }>>,
  columns: unknown,
  rules: unknown,
  spare: readonly unknown[],
): void {
  checkValue('The first argument of select()', columns, { ...expected.texts, what: 'a list of the names of fields' });
  const names = columns as string[];
  for (const name of names) checkValue('A column of select()', name, oneOf(Object.keys(fields)));
  checkSettings('select()', rules, { period: oneOf(names) });
  checkNoMore('select()', spare);
  const { period } = (rules ?? {}) as { period?: string };
  if (period !== undefined && ['text', 'boolean', 'list'].includes(fields[period].kind)) {
    throw new Failure(
      `The period of select() is "${period}", which is no time. Make it a field.date(), or name another.`,
    );
  }
}

function checkField(subject: string, field: unknown): void {
  checkValue(subject, field, aField);
  const { kind, item } = field as { kind: FieldKind; item?: unknown };
  if (kind === 'list') checkItem(`${subject}'s item`, item);
  checkOwnRules(subject, kind, field);
}

function checkOwnRules(owner: string, kind: FieldKind, given: unknown): void {
  const known: Known = KINDS[kind].rules;
  // A field may be spread into the rules of another of its kind.
  const made = kind === 'list' ? { kind: undefined, item: undefined } : { kind: undefined };
  const rules = (given as Settings | null)?.kind === kind ? { ...(given as Settings), ...made } : given;
  if (kind === 'list' && (rules as Settings | null)?.allowEmpty !== undefined) {
    throw new Failure(
      `${owner} has no setting "allowEmpty", as an empty cell is an empty list. To allow empty items, give it to the item.`,
    );
  }
  const otherNames = Object.entries(OTHER_NAMES).filter(([, ours]) => Object.hasOwn(known, ours));
  checkSettings(owner, rules, known, Object.fromEntries(otherNames));
  const { min = -Infinity, above = -Infinity, max = Infinity } = (rules ?? {}) as Partial<Record<string, number>>;
  if (min > max || above >= max)
    throw new Failure(`${owner} has bounds that no number lies within. Check min, above and max.`);
  const { path, format } = (rules ?? {}) as Partial<Record<string, string>>;
  if (kind !== 'list' && path !== undefined && parsePath(path).includes(EACH)) {
    throw new Failure(
      `${owner} has [*] in its path ${path}, which gives many values. Give that path to a field.list(), or take one with [0].`,
    );
  }
  const fault = format === undefined ? undefined : formatFault(format);
  if (fault) throw new Failure(`${owner} has the format "${format}", ${fault}.`);
}

function formatFault(format: string): string | undefined {
  const directives: string[] = format.match(/%.?/gs) ?? [];
  const has = (letters: string): boolean => directives.some((directive) => letters.includes(directive[1]));
  const unknown = directives.find((directive) => !DIRECTIVES.includes(directive));
  if (unknown) return `whose ${unknown} is not known. It takes ${DIRECTIVES.join(' ')}`;
  if (!has('YymbBdejHI')) return 'which has no part of a date. Write it as for strptime, such as %Y-%m-%d';
  if (has('I') !== has('p')) return 'but %I and %p only make sense together. Write both, or %H for hours up to 23';
  return has('M') && !has('HI') ? 'with minutes but no hour. A month is %m' : undefined;
}
