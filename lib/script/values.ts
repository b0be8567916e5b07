import { parseJson } from '../base/json.ts';
import { plainNumber } from '../base/numbers.ts';
import { shortened } from '../base/text.ts';
import type { Output } from './output.ts';

export type KeyField = string | number | bigint;
export type Key = KeyField | readonly KeyField[];

// JSON.stringify writes one of these wherever it loses something: NaN, undefined, a Set, a typed array.
const MAY_HAVE_LOST = /null|\{\}|\{"0":/;
const TEXT_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|undefined/g;
const WORDS: Record<string, unknown> = { NaN: NaN, Infinity: Infinity, '-Infinity': -Infinity, undefined: undefined };

/**
 * Writes a record. One with no value still gets its tab, since Hadoop would add one and a pipe would not.
 * @internal
 */
export function writeRecord(output: Output, key: Key, value: unknown): void {
  // This comes first, as it may call the job's own toJSON.
  const text = isSmallCount(value) ? undefined : textOf(value);
  output.beginLine();
  if (typeof key !== 'object') addKeyField(output, key);
  else if (!(key?.length > 0)) throw notAKey(key);
  else for (let i = 0; i < key.length; i++) addKeyField(output, key[i]);
  if (text === undefined) output.addDigits(value as number);
  else output.addField(text);
  output.endLine();
}

function addKeyField(output: Output, field: KeyField): void {
  if (isSmallCount(field)) output.addDigits(field as number);
  else output.addField(typeof field === 'string' ? field : textOf(field));
  output.addTab();
}

/** Whether `Output.addDigits` takes it. */
export function isSmallCount(value: unknown): boolean {
  return typeof value === 'number' && (value & 0x7fffffff) === value;
}

function notAKey(key: unknown): TypeError {
  const shown = shortened(JSON.stringify(key), 80);
  return new TypeError(`${shown} is no key. A key is a text, a number, or a list of one or more of them.`);
}

/** Text stays as it is, a number has no exponent, and anything else is JSON, with words for what JSON lacks. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' && Number.isFinite(value)) return plainNumber(value);
  if (typeof value === 'bigint') return String(value);
  if (value === undefined || typeof value === 'number') throw new TypeError(`${value} cannot be emitted.`);
  const json = JSON.stringify(value) as string | undefined;
  return json === undefined || MAY_HAVE_LOST.test(json) ? exactJson(value, '') : json;
}

function exactJson(given: unknown, path: string): string {
  const refuse = (what: string, advice: string): never => {
    throw new TypeError(`JSON has no ${what}${path && `, and the emitted value has one at ${path}`}. ${advice}`);
  };
  if (given instanceof Date && Number.isNaN(given.getTime())) refuse('invalid Date', 'Check it first.');
  const { toJSON } = (given ?? {}) as { toJSON?: unknown };
  const value: unknown = typeof toJSON === 'function' ? toJSON.call(given) : given;
  if (value === undefined || typeof value === 'number') return String(value);
  if (typeof value === 'function' || typeof value === 'symbol') refuse(typeof value, 'Emit plain data instead.');
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${Array.from(value, (item, i) => exactJson(item, `${path}[${i}]`)).join()}]`;
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind === 'Map' || kind === 'Set') refuse('Map or Set', 'Emit [...it] instead.');
  if (kind === 'Promise') refuse(kind, 'Await it first.');
  if (kind !== 'Object') refuse(kind, Symbol.iterator in value ? 'Emit [...it] instead.' : 'Emit plain data instead.');
  const fields = Object.entries(value).filter(([, field]) => field !== undefined && typeof field !== 'function');
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${exactJson(field, `${path}.${name}`)}`).join()}}`;
}

/** The way back from `textOf`, for anything but text. */
export function parseValue(text: string): unknown {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch {
    return parseWithWords(text);
  }
  const isRounded = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(text);
  // Only a bigint is written with digits that the nearest number would not have.
  return isRounded && plainNumber(value as number) !== text ? BigInt(text) : value;
}

/** Each word is parsed as a text that starts with a mark which no text of the value has, and is then put back. */
function parseWithWords(text: string): unknown {
  let mark = '#';
  while (text.includes(mark)) mark += `${mark}!`;
  const restore = (value: unknown): unknown => {
    if (typeof value === 'string') return value.startsWith(mark) ? WORDS[value.slice(mark.length)] : value;
    const fields = value as Record<string, unknown>;
    if (typeof value === 'object') for (const name in fields) fields[name] = restore(fields[name]);
    return value;
  };
  return restore(parseJson(text.replace(TEXT_OR_WORD, (found) => (found[0] === '"' ? found : `"${mark}${found}"`))));
}
