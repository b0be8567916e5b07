/** The keys and indexes that lead to a value in a record of JSON or Parquet. */
export type JsonPath = (string | number)[];

/** The step `[*]`, which leads to each item of a list. */
export const EACH = -1;

const STEP = /\[(\d{1,9}|\*)\]|\[("(?:[^"\\]|\\.)*")\]|[^.[]+/gs;

/** `user.tags[0]`, `commits[*].id`, or `user["first.name"]` for a key with a dot. */
export function parsePath(text: string): JsonPath {
  return [...text.replace(/^\$?\./, '').matchAll(STEP)].map(([key, index, quoted]) => {
    if (index) return index === '*' ? EACH : Number(index);
    return quoted ? unquoted(quoted) : key;
  });
}

/** The text that `parsePath` takes back. */
export function formatPath(path: JsonPath): string {
  const steps = path.map((step, i) => {
    if (typeof step === 'number') return `[${step === EACH ? '*' : step}]`;
    if (/^\$?$|[.[]/.test(step)) return `[${JSON.stringify(step)}]`;
    return i === 0 ? step : `.${step}`;
  });
  return steps.join('');
}

/** What a person calls a column: its key, or its path if it is nested. */
export function describePath(path: JsonPath): string {
  return path.length === 1 ? `${path[0]}` : formatPath(path);
}

/** The text of a quoted key, which has JSON's escapes. A backslash before anything else is dropped. */
export function unquoted(quoted: string): string {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return quoted.slice(1, -1).replace(/\\(.)/gs, '$1');
  }
}
