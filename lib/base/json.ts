const STRING_AND_COLON = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g;

/**
 * `JSON.parse`, for text whose keys come from users' data. Once it has read a key with a backslash, the one in Node 24
 * and 26 can give that key in place of a later one with an escape (nodejs/node#63785). So it is shown no such key.
 */
export function parseJson(text: string, revive?: (name: string, value: unknown) => unknown): unknown {
  // This comes first, as the pattern is quick only on valid JSON.
  const parsed: unknown = JSON.parse(text, revive);
  if (!text.includes('\\')) return parsed;
  const keys: string[] = [];
  const numbered = text.replace(STRING_AND_COLON, (token, quoted: string, colon?: string) =>
    colon ? `"#${keys.push(quoted) - 1}":` : token,
  );
  if (!keys.some((key) => key.includes('\\'))) return parsed;
  const nameOf = (stand: string): string =>
    stand.startsWith('#') ? (JSON.parse(keys[Number(stand.slice(1))]) as string) : stand;
  return JSON.parse(numbered, (stand, value: unknown) => {
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    const named = isObject
      ? Object.fromEntries(Object.entries(value).map(([key, each]) => [nameOf(key), each]))
      : value;
    return revive ? revive(nameOf(stand), named) : named;
  });
}
