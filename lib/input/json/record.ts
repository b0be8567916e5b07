import { parseJson } from '../../base/json.ts';
import { Problem } from '../cells/cell.ts';
import type { JsonPath } from '../layout.ts';

/** How many containers may lie one inside another, the record included. */
export const DEEPEST = 100;

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"?/gs;
// Python writes NaN and Infinity bare. A number is quoted only where a value may stand, and not in a key's place.
const STRING_OR_NUMBER =
  /"[^"\\]*(?:\\.[^"\\]*)*"?|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity)(?=\s*[,\]}])|[\w.+-]+/gs;
const STEP = /\[(\d{1,9})\]|\["((?:[^"\\]|\\.)*)"\]|[^.[]+/g;

/** A record whose numbers are the text that they were written as, so that no digit is lost. */
export interface JsonRecord {
  values: object;
  text: string;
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
  const value = valueAt(record.values, path);
  if (!isContainer(value)) return `${(value as string | boolean | null | undefined) ?? ''}`;
  // Its numbers must stay numbers, so each is marked, and its quotes are taken off again afterwards.
  const marked = record.text.replace(STRING_OR_NUMBER, (token, number?: string) =>
    number ? `"\\udfff${number}"` : token,
  );
  return JSON.stringify(valueAt(parseJson(marked), path)).replace(STRING, (token) =>
    token.startsWith('"\\udfff') ? token.slice(7, -1) : token,
  );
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

/** `user.tags[0]`, or `user["first.name"]` for a key with a dot. */
export function parsePath(text: string): JsonPath {
  return [...text.replace(/^\$?\./, '').matchAll(STEP)].map(([key, index, quoted]) =>
    index ? Number(index) : (quoted?.replace(/\\(.)/g, '$1') ?? key),
  );
}

export function formatPath(path: JsonPath): string {
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i === 0 ? step : `.${step}`)).join('');
}

function depthOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const char of text.replace(STRING, '')) {
    if (char === '{' || char === '[') deepest = Math.max(deepest, ++depth);
    else if (char === '}' || char === ']') depth--;
  }
  return deepest;
}
