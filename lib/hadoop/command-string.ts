/**
 * The words of a `-mapper`, `-combiner` or `-reducer` string. No shell is involved: only spaces separate, quotes group,
 * every quote also ends the word, and empty words vanish.
 */
export function splitCommand(text: string): string[] {
  return [...text.matchAll(/'([^']*)'?|"([^"]*)"?|[^ '"]+/g)]
    .map(([word, singleQuoted, doubleQuoted]) => singleQuoted ?? doubleQuoted ?? word)
    .filter((word) => word !== '');
}

/** The first thing outside quotes that a shell would act on and Hadoop passes on as text. */
export function shellSyntaxIn(text: string): string | undefined {
  const unquoted = text.replace(/'[^']*'?|"[^"]*"?/g, ' quoted ');
  const assignment = /^ *([A-Za-z_]\w*=[^ ]*)/;
  const operator = /(?:^| )(\|\|?|&&?|;|\d?>[^ ]*|<[^ ]*|~(?:\/[^ ]*)?|\$[A-Za-z_{(][^ ]*|\*\.\w+)(?= |$)/;
  return (assignment.exec(unquoted) ?? operator.exec(unquoted))?.[1];
}
