/** Quotes a word so that a POSIX shell, bash and zsh all read it as that text. */
export function quoteWord(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function quoteCommand(command: readonly string[]): string {
  return command.map(quoteWord).join(' ');
}
