const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;
const ESCAPES: Record<string, string> = { '\t': '\\t', '\n': '\\n' };

/** Quotes a word so that a POSIX shell, bash and zsh all read it as that text. */
export function quoteWord(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function quoteCommand(command: readonly string[]): string {
  return command.map(quoteWord).join(' ');
}

/** A command to paste into bash or zsh. A word with a line end, a tab or another control is spelt with escapes. */
export function quoteOnOneLine(command: readonly string[]): string {
  const bytesOf = (char: string): string => Buffer.from(char).toString('hex').replace(/../g, '\\x$&');
  const escaped = (word: string): string =>
    word.replace(/['\\]/g, '\\$&').replace(UNSEEN, (char) => ESCAPES[char] ?? bytesOf(char));
  return command.map((word) => (word.search(UNSEEN) < 0 ? quoteWord(word) : `$'${escaped(word)}'`)).join(' ');
}
