import { parseJson } from '../../base/json.ts';
import { Problem } from '../cells/cell.ts';
import { EACH, type JsonPath } from './path.ts';

/** How many containers may lie one inside another, the record included. */
export const DEEPEST = 100;

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"?/gs;
// Python writes NaN and Infinity bare. A number is quoted only where a value may stand, and not in a key's place.
const STRING_OR_NUMBER =
  /"[^"\\]*(?:\\.[^"\\]*)*"?|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity)(?=\s*[,\]}])|[\w.+-]+/gs;
/** Starts a text that stands for a number, in a value that is to be JSON again. No well-formed text starts so. */
export const NUMBER_MARK = '\udfff';
// A list field rejects this cell, whatever its separator.
const NO_LIST = '{}';

/** A record whose numbers are the text that they were written as, so that no digit is lost. */
export interface JsonRecord {
  values: object;
  text: string;
  /** The same with its numbers marked, once that has been needed. */
  marked?: unknown;
}

/** The slow path, and what says whether a line is a record. The kernel must agree with it. */
export function parseRecord(text: string): JsonRecord | Problem {
  if (text.length > DEEPEST && depthOf(text) > DEEPEST) return new Problem(`nested deeper than ${DEEPEST} levels`);
  try {
    const values: unknown = parseJson(
      text.replace(STRING_OR_NUMBER, (token, number?: string) => (number ? `"${number}"` : token)),
    );
    return isContainer(values) && !Array.isArray(values) ? { values, text } : new Problem('not a JSON object');
  } catch {
    return new Problem('not valid JSON');
  }
}

/** The value at a path, as a cell. One that is missing or null is empty, and a container is its JSON. */
export function cellAt(record: JsonRecord, path: JsonPath): string {
  if (!path.includes(EACH)) {
    const value = valueAt(record.values, path);
    if (!isContainer(value)) return `${(value as string | boolean | null | undefined) ?? ''}`;
  }
  return markedCellAt((record.marked ??= parseMarked(record.text)), path);
}

/** Parses a container, and gives each number as `NUMBER_MARK` and its digits. It throws if the text is no JSON. */
export function parseMarked(text: string): unknown {
  return parseJson(text.replace(STRING_OR_NUMBER, (token, number?: string) => (number ? `"\\udfff${number}"` : token)));
}

/** Like `cellAt`, in a value whose numbers are marked. A path with `[*]` gives a list of all that it leads to. */
export function markedCellAt(marked: unknown, path: JsonPath): string {
  const first = path.indexOf(EACH);
  let value = valueAt(marked, first < 0 ? path : path.slice(0, first));
  // `tags[*]` is `tags`, which may be a text to be cut at a separator.
  if (first >= 0 && first < path.length - 1) {
    value = itemsAt(marked, path);
    if (value === undefined) return NO_LIST;
  }
  if (isContainer(value)) {
    return JSON.stringify(value).replace(STRING, (token) =>
      token.startsWith('"\\udfff') ? token.slice(7, -1) : token,
    );
  }
  const cell = `${(value as string | boolean | null | undefined) ?? ''}`;
  return cell.startsWith(NUMBER_MARK) ? cell.slice(1) : cell;
}

/** All that a path leads to. A list that is missing has no items. Undefined if `[*]` meets something that is no list. */
export function itemsAt(record: unknown, path: JsonPath): unknown[] | undefined {
  const first = path.indexOf(EACH);
  if (first < 0) return [valueAt(record, path)];
  const list = valueAt(record, path.slice(0, first)) ?? '';
  if (!Array.isArray(list)) return list === '' ? [] : undefined;
  const rest = path.slice(first + 1);
  const found = list.map((item) => itemsAt(item, rest));
  return found.includes(undefined) ? undefined : found.flat();
}

export function valueAt(record: unknown, path: JsonPath): unknown {
  let value = record;
  for (const step of path) {
    if (!isContainer(value) || Array.isArray(value) !== (typeof step === 'number') || !Object.hasOwn(value, step))
      return undefined;
    value = (value as Record<string | number, unknown>)[step];
  }
  return value;
}

export function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function depthOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const char of text.replace(STRING, '')) {
    if (char === '{' || char === '[') deepest = Math.max(deepest, ++depth);
    else if (char === '}' || char === ']') depth--;
  }
  return deepest;
}
