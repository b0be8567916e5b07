import { parseJson } from '../base/json.ts';
import { plainNumber } from '../base/numbers.ts';
import { shortened } from '../base/text.ts';
import type { Output } from './output.ts';

export type KeyField = string | number | bigint;
export type Key = KeyField | readonly KeyField[];

// JSON.stringify writes one of these wherever it loses something: NaN, undefined, a Set, a typed array.
const MAY_HAVE_LOST = /null|\{\}|\{"0":/;

// JSON has null for each of these. Spaces after it say which was meant, and any parser of JSON passes over them. No
// formatter writes as many as three there.
const VALUES: Record<string, unknown> = { NaN: NaN, Infinity: Infinity, '-Infinity': -Infinity, undefined: undefined };
const WORDS = Object.keys(VALUES);
const PAD = '   ';
// JSON has an object for a typed array, and the same spaces mark its start.
const TYPED_ARRAY = `{${PAD}"0":`;
const HAS_MARK = /null {3}|\{ {3}"0":/;
// Bare words are read too, as a script may pass on a text that holds them.
const TEXT_OR_MARK = /\{ {3}"0":|"[^"\\]*(?:\\.[^"\\]*)*"|null( {3,6})(?=[,\]}])|NaN|-?Infinity|undefined/g;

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

/** Text stays as it is, a number has no exponent, and anything else is JSON, with marks for what JSON lacks. */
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
  // Its null would be read back as the start of 1970.
  if (given instanceof Date && Number.isNaN(given.getTime()))
    return path ? markedNull(NaN) : refuse('invalid Date', 'Check it first.');
  const { toJSON } = (given ?? {}) as { toJSON?: unknown };
  const value: unknown = typeof toJSON === 'function' ? toJSON.call(given) : given;
  if (value === undefined && path === '') refuse('undefined', 'Have toJSON return plain data.');
  if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return markedNull(value);
  if (typeof value === 'function' || typeof value === 'symbol') refuse(typeof value, 'Emit plain data instead.');
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${Array.from(value, (item, i) => exactJson(item, `${path}[${i}]`)).join()}]`;
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind === 'Map' || kind === 'Set') refuse('Map or Set', 'Emit [...it] instead.');
  if (kind === 'Promise') refuse(kind, 'Await it first.');
  const isTypedArray = ArrayBuffer.isView(value) && kind !== 'DataView';
  if (kind !== 'Object' && !isTypedArray)
    refuse(kind, Symbol.iterator in value ? 'Emit [...it] instead.' : 'Emit plain data instead.');
  const fields = Object.entries(value).filter(([, field]) => field !== undefined && typeof field !== 'function');
  const texts = fields.map(([name, field]) => `${JSON.stringify(name)}:${exactJson(field, `${path}.${name}`)}`);
  if (isTypedArray) return texts.length > 0 ? `{${PAD}${texts.join()}}` : '[]';
  return `{${texts.join()}}`;
}

function markedNull(value: number | undefined): string {
  return `null${PAD}${' '.repeat(WORDS.indexOf(String(value)))}`;
}

/** The way back from `textOf`, for anything but text. */
export function parseValue(text: string): unknown {
  if (text.includes(PAD) && HAS_MARK.test(text)) return parseWithMarks(text);
  let value: unknown;
  try {
    value = parseJson(text);
  } catch {
    return parseWithMarks(text);
  }
  const isRounded = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(text);
  // Only a bigint is written with digits that the nearest number would not have.
  return isRounded && plainNumber(value as number) !== text ? BigInt(text) : value;
}

/** Each mark is parsed as a text that starts with a tag which no text of the value has, and is then put back. */
function parseWithMarks(text: string): unknown {
  let tag = '#';
  while (text.includes(tag)) tag += `${tag}!`;
  const tagged = text.replace(TEXT_OR_MARK, (found, spaces?: string) => {
    if (found === TYPED_ARRAY) return `{"${tag}":0,"0":`;
    return found[0] === '"' ? found : `"${tag}${spaces ? WORDS[spaces.length - PAD.length] : found}"`;
  });
  const restore = (value: unknown): unknown => {
    if (typeof value === 'string') return value.startsWith(tag) ? VALUES[value.slice(tag.length)] : value;
    if (typeof value !== 'object' || value === null) return value;
    const fields = value as Record<string, unknown>;
    for (const name in fields) fields[name] = restore(fields[name]);
    // Keys that are numbers come first, in order, so the tag is the last.
    return tag in fields ? Object.values(fields).slice(0, -1) : value;
  };
  return restore(parseJson(tagged));
}
