/* eslint-disable no-control-regex -- control characters are the subject here */

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\r': '\\r', '\n': '\\n' };
const UNESCAPES: Record<string, string> = { '\\\\': '\\', '\\t': '\t', '\\r': '\r', '\\n': '\n' };
const SPECIAL_IN_RESULT = /[\\\t\r\n]/;
const SPECIAL_IN_SHUFFLE = /[\\\x00-\x0e\ud800-\udfff]/;

/** Text as a result holds it. */
export function escapeText(text: string): string {
  return SPECIAL_IN_RESULT.test(text) ? text.replace(/[\\\t\r\n]/g, (char) => ESCAPES[char]) : text;
}

export function unescapeText(field: string): string {
  return field.includes('\\') ? field.replace(/\\[\\trn]/g, (escape) => UNESCAPES[escape]) : field;
}

/**
 * Text as it crosses the shuffle. Unlike `\t`, these escapes keep byte order and sort above the tab between fields,
 * so Hadoop's key order, a whole-line `sort` and the order of the original texts all agree. Half of a surrogate
 * pair, which `slice` can leave and UTF-8 cannot hold, sorts where the U+FFFD that a result prints for it does.
 */
export function escapeField(text: string): string {
  if (!SPECIAL_IN_SHUFFLE.test(text)) return text;
  return text.replace(/[\\\x00-\x0e\p{Surrogate}]/gu, (char) => {
    const code = char.charCodeAt(0);
    if (code > 0xff) return `\ufffd\x0eu${code.toString(16)}`;
    return char === '\\' ? '\\\\' : `\x0e${String.fromCharCode(code + 64)}`;
  });
}

export function unescapeField(field: string): string {
  if (!SPECIAL_IN_SHUFFLE.test(field)) return field;
  return field.replace(/\\\\|\x0e[@-N]|\ufffd\x0eu[\da-f]{4}/g, (escape) => {
    if (escape.length > 2) return String.fromCharCode(parseInt(escape.slice(3), 16));
    return escape === '\\\\' ? '\\' : String.fromCharCode(escape.charCodeAt(1) - 64);
  });
}
