import { Failure } from '../base/errors.ts';
import { checkNoMore, checkSettings, checkValue, type Expected, expected, oneOf } from '../base/settings.ts';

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

const NAMING: Known = { aliases: expected.texts, mainAlias: someText, vagueAliases: expected.texts, path: someText };
const COMMON: Known = { ...NAMING, allowEmpty: expected.boolean };
const NUMBER: Known = { ...COMMON, min: amount, max: amount, above: amount, words };

/** By kind: the function of `field` that makes it, and its rules. */
const KINDS = {
  text: { maker: 'text', rules: { ...COMMON, upperCase: expected.boolean } },
  number: { maker: 'number', rules: NUMBER },
  integer: { maker: 'integer', rules: NUMBER },
  bigint: { maker: 'bigint', rules: NUMBER },
  date: { maker: 'date', rules: COMMON },
  'date-time': { maker: 'dateTime', rules: COMMON },
  'unix-time': { maker: 'unixTime', rules: COMMON },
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

export function checkDataset(spec: unknown, spare: readonly unknown[]): void {
  checkValue('The argument of dataset()', spec, { ...expected.object, what: 'an object with a name and fields' });
  checkNoMore('dataset()', spare, 'Put all its settings in one object.');
  // A dataset may be spread into another, and brings its `select` along.
  const { select, ...settings } = spec as Settings;
  checkSettings('dataset()', typeof select === 'function' ? settings : spec, DATASET, { columns: 'fields' });
  checkValue('The setting "fields" of dataset()', settings.fields, expected.object);
  const fields = Object.entries(settings.fields as Settings);
  // A field may have been spread and given further rules since it was made.
  for (const [name, field] of fields) {
    checkValue(`The field "${name}" of dataset()`, field, aField);
    checkOwnRules(`The field "${name}"`, (field as { kind: FieldKind }).kind, field);
  }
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
  if (period !== undefined && fields[period].kind === 'text') {
    throw new Failure(
      `The period of select() is "${period}", which is no time. Make it a field.date(), or name another.`,
    );
  }
}

function checkOwnRules(owner: string, kind: FieldKind, given: unknown): void {
  const known: Known = KINDS[kind].rules;
  // A field may be spread into the rules of another of its kind.
  const rules = (given as Settings | null)?.kind === kind ? { ...(given as Settings), kind: undefined } : given;
  const otherNames = Object.entries(OTHER_NAMES).filter(([, ours]) => Object.hasOwn(known, ours));
  checkSettings(owner, rules, known, Object.fromEntries(otherNames));
  const { min = -Infinity, above = -Infinity, max = Infinity } = (rules ?? {}) as Partial<Record<string, number>>;
  if (min > max || above >= max)
    throw new Failure(`${owner} has bounds that no number lies within. Check min, above and max.`);
}
