import { inspect } from 'node:util';
import { parseJson } from '../../base/json.ts';
import { plainNumber } from '../../base/numbers.ts';
import { shortened } from '../../base/text.ts';

// A value crosses the shuffle as JSON. What JSON lacks is text after a dollar sign: "$NaN", "$-0", "$12n". Text that
// starts with one gets a second.
//
// A hand-written script's emit() has another dialect, and neither can change. A reducer may give an emitted value to
// JSON.parse, and the text of a chain's row decides the order of the rows that tie in a sort or a join.

export type Row = Record<string, unknown>;

/** What a field that rows are grouped, joined or sorted by may hold. */
export type KeyValue = string | number | bigint | boolean | null;

const DEEPEST = 500;
// eslint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPES = /["\\\x00-\x1f\ud800-\udfff]/;

/** A value that would not arrive equal. */
export class NotPlainData extends Error {
  /** The keys that lead to it. */
  readonly path: (string | number)[] = [];
  private readonly found: string;

  constructor(found: string) {
    super();
    this.found = found;
  }

  /** Such as `the field "tags[0]" is undefined. …` */
  describe(): string {
    const steps = this.path
      .slice(0, 8)
      .map((step, i) => (typeof step === 'number' ? `[${step}]` : i > 0 ? `.${step}` : step));
    const advice = this.found.startsWith('Promise')
      ? 'Use mapAsync() for an async function.'
      : 'Rows hold text, numbers, bigints, booleans, null, and lists and plain objects of those.';
    return `${steps.length > 0 ? `the field "${steps.join('')}"` : 'the row'} is ${this.found}. ${advice}`;
  }
}

/** `shuffle` keeps every value, `state` also calls `toJSON`, and `result` is the plain JSON of a list or map column. */
type Use = 'shuffle' | 'state' | 'result';

/** It throws `NotPlainData`. */
export function encodeValue(value: unknown, use: Use = 'shuffle', depth: number = 0): string {
  switch (typeof value) {
    case 'string':
      return quoted(value.charCodeAt(0) === 36 && use !== 'result' ? `$${value}` : value);
    case 'number':
      if (use === 'result') return Number.isFinite(value) ? plainNumber(value) : 'null';
      if (Object.is(value, -0)) return '"$-0"';
      return Number.isFinite(value) ? `${value}` : `"$${value}"`;
    case 'bigint':
      return use === 'result' ? `${value}` : `"$${value}n"`;
    case 'boolean':
      return `${value}`;
    case 'object':
      return value === null ? 'null' : encodeObject(value, use, depth + 1);
    default:
      throw new NotPlainData(shown(value));
  }
}

/** As `encodeValue`, for a field of a row. */
export function encodeField(value: unknown, name: string): string {
  try {
    return encodeValue(value);
  } catch (error) {
    if (error instanceof NotPlainData) error.path.unshift(name);
    throw error;
  }
}

export function decodeValue(json: string): unknown {
  const value: unknown = parseJson(json);
  return json.includes('"$') ? revived(value) : value;
}

/** A value on one line, as JavaScript would write it. */
export function shown(value: unknown): string {
  return shortened(inspect(value, { breakLength: Infinity, compact: true, maxStringLength: 300 }), 500);
}

/** It does not compare with `Object.prototype`, as a test runner gives each test an `Object` of its own. */
export function isPlainObject(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function encodeObject(value: object, use: Use, depth: number): string {
  if (depth > DEEPEST) throw new NotPlainData(`nested more than ${DEEPEST} deep, or inside itself`);
  if (use === 'state' && 'toJSON' in value && !(value instanceof Date)) {
    return encodeValue((value as { toJSON(): unknown }).toJSON(), use, depth);
  }
  const isList = Array.isArray(value);
  if (!isList && !isPlainObject(value)) throw new NotPlainData(shown(value));
  let json = '';
  let step: string | number = 0;
  try {
    if (isList) {
      for (; step < value.length; step++) json += (step > 0 ? ',' : '') + encodeValue(value[step], use, depth);
      return `[${json}]`;
    }
    for (step of Object.keys(value)) {
      json += `${json === '' ? '' : ','}${quoted(step)}:${encodeValue(value[step], use, depth)}`;
    }
    return `{${json}}`;
  } catch (error) {
    if (error instanceof NotPlainData) error.path.unshift(step);
    throw error;
  }
}

export function quoted(text: string): string {
  return NEEDS_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function revived(value: unknown): unknown {
  if (typeof value === 'string' && value.startsWith('$')) {
    if (value[1] === '$') return value.slice(1);
    return value.endsWith('n') ? BigInt(value.slice(1, -1)) : Number(value.slice(1));
  }
  if (typeof value === 'object' && value !== null) {
    for (const name of Object.keys(value)) (value as Row)[name] = revived((value as Row)[name]);
  }
  return value;
}
