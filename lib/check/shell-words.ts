import { Failure } from '../base/errors.ts';

const GAP = /(?:[ \t\n]|\\\n|#[^\n]*)*/y;
const PIECE = /'([^']*)'|"((?:[^"\\$`]|\\[^]|\$(?![\w{(]))*)"|\\([^])|([^ \t\n'"\\$`|&;<>()]+)/y;

/**
 * Splits text into words as a shell would, over any number of lines. No shell runs, so whatever one would act on is
 * refused rather than passed on as text. `name` is the file, for errors.
 */
export function shellWords(text: string, name: string): string[] {
  const words: string[] = [];
  let at = 0;
  const take = (pattern: RegExp): (string | undefined)[] | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  for (take(GAP); at < text.length; take(GAP)) {
    let word = '';
    while (at < text.length && !' \t\n'.includes(text[at])) {
      const piece = take(PIECE);
      if (!piece) throw new Failure(`${name}:${text.slice(0, at).split('\n').length}: ${faultAt(text.slice(at))}`);
      const [, single, double, escaped, plain] = piece;
      word += single ?? plain ?? double?.replace(/\\\n|\\([$`"\\])/g, '$1') ?? escaped?.replace('\n', '');
    }
    words.push(word);
  }
  return words;
}

function faultAt(rest: string): string {
  if (rest === '\\') return 'the file ends in a backslash.';
  const isClosed = /^"(?:[^"\\]|\\[^])*"/.test(rest);
  if (/^['"]/.test(rest) && !isClosed) return `this ${rest[0]} is never closed.`;
  const sign = isClosed ? /[$`]/.exec(rest)?.[0] : rest[0];
  return `no shell runs a case, so ${sign} cannot do its work. If it is text, put it in single quotes.`;
}
